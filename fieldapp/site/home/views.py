"""The home page, the outbox, and the page that checks a phone."""

from flask import render_template

from fieldapp.core import clock
from fieldapp.core.access import sessions
from fieldapp.core.access.actor import Actor, anyone, confirmed
from fieldapp.core.access.guards import allow, current, incident_blueprint
from fieldapp.core.access.models import Device
from fieldapp.core.access.permissions import Can, titles
from fieldapp.field.demob import progress
from fieldapp.journal import conflicts
from fieldapp.resources import actor_cards, census
from fieldapp.resources.models import Resource
from fieldapp.sections.messages import requests
from fieldapp.sections.situation import approval
from fieldapp.site.home import menu
from fieldapp.site.practice import roles
from fieldapp.site.practice.roles import owns_practice

routes = incident_blueprint("home")
routes.record_once(lambda state: state.app.jinja_env.globals.update(menu=menu))


@routes.get("/")
@allow(anyone)
def page() -> str:
    actor = current()
    sessions.renew_cookie(Device.get_by_id(actor.device_id))
    return render_template(
        "site/home/page.html",
        mine=actor_cards.main_card(actor),
        period=actor.incident.schedule.at(clock.now()),
        positions=titles(actor.positions),
        requests=requests.count_waiting_on(actor),
        report=approval.report_awaiting_approval(actor),
        administers=sessions.current_administrator() is not None,
        switches_roles=actor.incident.id == roles.INCIDENT and owns_practice(),
        conflicts=conflicts.unsettled(actor.incident).count() if actor.can(Can.REVIEW) else 0,
        counts=_headline_counts(actor) if actor.can(Can.REVIEW) else None,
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
