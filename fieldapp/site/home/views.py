"""Home, the page of everything else, the outbox, and the page that checks a phone."""

from flask import render_template

from fieldapp.core import clock
from fieldapp.core.access import sessions
from fieldapp.core.access.actor import Actor, anyone, confirmed, present
from fieldapp.core.access.guards import allow, current, incident_blueprint
from fieldapp.core.access.models import Device
from fieldapp.core.access.permissions import Can, titles
from fieldapp.field.demob import progress
from fieldapp.field.demob.actions_direct import own_sign_out
from fieldapp.field.hours import own_shift
from fieldapp.resources import actor_cards, census
from fieldapp.resources.models import Resource
from fieldapp.resources.vocabulary import REPORTED
from fieldapp.sections.planning import my_assignment
from fieldapp.setup.staffing import typed_positions
from fieldapp.site.home import menu, waiting
from fieldapp.site.practice import roles
from fieldapp.site.practice.roles import owns_practice
from fieldapp.tracking.board import places
from fieldapp.web.todos import showing

routes = incident_blueprint("home")
routes.record_once(lambda state: state.app.jinja_env.globals.update(menu=menu, waiting_for=waiting))


@routes.get("/")
@allow(anyone)
def page() -> str:
    actor = current()
    sessions.renew_cookie(Device.get_by_id(actor.device_id))
    mine, rows, small = actor_cards.main_card(actor), waiting.rows(actor), actor.incident.small
    my_ids = my_assignment.ids_on_lists(actor) if present(actor) else []
    return render_template(
        "site/home/page.html",
        mine=mine,
        positions=titles(actor.positions),
        asked_position=typed_positions.asked_by(actor),
        statuses=REPORTED,
        place=places.names(actor.incident).get(mine.place, "") if mine and mine.place else "",
        worked=own_shift.hours_so_far(actor) if small else None,
        sign_out=own_sign_out(actor) if small else None,
        leads_people=not actor.can(Can.SUPERVISE) and actor_cards.is_supervisor(actor),
        is_present=present(actor),
        my_plans=my_assignment.load_with_assignments(actor, my_ids, ()) if my_ids else [],
        rows=rows,
        showing=showing(rows),
        counts=_headline_counts(actor) if actor.can(Can.REVIEW) else None,
    )


@routes.get("/more")
@allow(anyone)
def more() -> str:
    """List every page that the reader has."""
    actor = current()
    return render_template(
        "site/home/more.html",
        period=actor.incident.schedule.at(clock.now()),
        administers=sessions.current_administrator() is not None,
        switches_roles=actor.incident.id == roles.INCIDENT and owns_practice(),
    )


@routes.get("/outbox")
@allow(anyone)
def outbox() -> str:
    return render_template("site/home/outbox.html", may_move=confirmed(current()))


@routes.get("/phone")
@allow(anyone)
def phone() -> str:
    return render_template("site/home/phone.html")


def _headline_counts(actor: Actor) -> dict[str, int]:
    top_level = Resource.listed(actor.incident).where(Resource.parent.is_null())
    return {
        "People here": census.people_present(actor.incident),
        "Resources here": Resource.units(actor.incident).count(),
        "Checking out": progress.still_open(actor.incident).count(),
        "Released": top_level.where(Resource.released_at.is_null(False)).count(),
    }
