"""The API's list of an incident's resources, a page at a time."""

import base64
from typing import Any

from flask import Blueprint, abort, request
from peewee import Tuple

from fieldapp.core import clock
from fieldapp.core.access.actor import staff
from fieldapp.core.access.guards import allow, current
from fieldapp.forms import clean
from fieldapp.resources import hierarchy
from fieldapp.resources.models import Resource

_PAGE_SIZE = 500


routes = Blueprint("resources_api", __name__, url_prefix="/api/v1")


@routes.get("/incidents/<incident_id>/resources")
@allow(staff)
def listing() -> dict[str, Any]:
    """Return a page of the incident's resources, and the cursor of the next page."""
    query = Resource.cards(current().incident).order_by(Resource.order_key, Resource.id)
    if cursor := request.args.get("after"):
        query = query.where(Tuple(Resource.order_key, Resource.id) > Tuple(*_decode_cursor(cursor)))
    found = list(query.limit(_PAGE_SIZE + 1))
    next_cursor = _encode_cursor(found[_PAGE_SIZE - 1]) if len(found) > _PAGE_SIZE else None
    people_in = hierarchy.headcounts(found)
    items = [_as_json(each, people_in[each.id]) for each in found[:_PAGE_SIZE]]
    return {"items": items, "next": next_cursor}


def _encode_cursor(last: Resource) -> str:
    return base64.b16encode(f"{last.order_key}\n{last.id}".encode()).decode()


def _decode_cursor(cursor: str) -> tuple[str, str]:
    try:
        key, resource_id = clean(base64.b16decode(cursor).decode()).split("\n")
    except ValueError:
        abort(400, "Pass back the cursor from “next” as it was given.")
    return key, resource_id


def _as_json(resource: Resource, personnel: int) -> dict[str, Any]:
    return {
        "id": resource.id,
        "name": resource.name,
        "kind": resource.kind,
        "agency": resource.agency,
        "leader": resource.leader,
        "order_number": resource.order_number,
        "status": resource.status,
        "personnel": personnel,
        "parent": resource.parent_id or resource.team_id or resource.ordered_under_id,
        "place": resource.place_id or None,
        "id_number": resource.id_number,
        "team_number": resource.team_number,
        "confirmed": resource.confirmed_at is not None,
        "checked_in_at": None if resource.expected else clock.iso(resource.checked_in_at),
    }
