import base64
from typing import Any

from flask import Blueprint, abort, render_template, request
from peewee import Tuple

from fieldapp import clock
from fieldapp.access.actor import staff
from fieldapp.access.guards import allow, current, incident_blueprint
from fieldapp.forms import clean
from fieldapp.resources import family, lookup
from fieldapp.resources.models import Resource

PAGE = 500

routes = incident_blueprint("resources")
api = Blueprint("resources_api", __name__, url_prefix="/api/v1")


@routes.get("/people")
@allow(lookup.is_supervisor)
def people() -> str:
    mine = lookup.people(current())
    roots = [each for each in mine.values() if each.parent_id not in mine]
    lines = [line for line in family.outline(roots) if line[1].id in mine]
    return render_template("resources/people.html", lines=lines)


@api.get("/incidents/<incident_id>/resources")
@allow(staff)
def listing() -> dict[str, Any]:
    query = Resource.listed(current().incident).order_by(Resource.order_key, Resource.id)
    if cursor := request.args.get("after"):
        query = query.where(Tuple(Resource.order_key, Resource.id) > Tuple(*_read_cursor(cursor)))
    found = list(query.limit(PAGE + 1))
    following = _cursor(found[PAGE - 1]) if len(found) > PAGE else None
    return {"items": [_as_json(each) for each in found[:PAGE]], "next": following}


def _cursor(last: Resource) -> str:
    return base64.b16encode(f"{last.order_key}\n{last.id}".encode()).decode()


def _read_cursor(cursor: str) -> tuple[str, str]:
    try:
        key, resource_id = clean(base64.b16decode(cursor).decode()).split("\n")
    except ValueError:
        abort(400, "Pass back the cursor from “next” as it was given.")
    return key, resource_id


def _as_json(resource: Resource) -> dict[str, Any]:
    return {
        "id": resource.id,
        "name": resource.name,
        "kind": resource.kind,
        "agency": resource.agency,
        "leader": resource.leader,
        "order_number": resource.order_number,
        "status": resource.status,
        "personnel": resource.headcount,
        "parent": resource.parent_id,
        "confirmed": resource.confirmed_at is not None,
        "checked_in_at": clock.iso(resource.checked_in_at),
    }
