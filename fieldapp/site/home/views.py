from flask import render_template

from fieldapp.core import clock
from fieldapp.core.access import sessions
from fieldapp.core.access.actor import Actor, anyone, confirmed
from fieldapp.core.access.guards import allow, current, incident_blueprint
from fieldapp.core.access.models import Device
from fieldapp.core.access.permissions import Can, titles
from fieldapp.field.demob import progress
from fieldapp.field.demob.queue import waits_on
from fieldapp.field.demob.releases import lists
from fieldapp.field.hours import work_days
from fieldapp.field.ratings import privacy
from fieldapp.journal import conflicts
from fieldapp.resources import census, lookup
from fieldapp.resources.models import Resource
from fieldapp.sections.messages import mailbox, requests
from fieldapp.sections.situation import approval
from fieldapp.setup.sync_health.views import to_review
from fieldapp.site.home import menu
from fieldapp.site.practice import roles
from fieldapp.site.practice.views import owns_practice

routes = incident_blueprint("home")
routes.record_once(lambda state: state.app.jinja_env.globals.update(menu=menu))


@routes.get("/")
@allow(anyone)
def page() -> str:
    actor = current()
    sessions.renew(Device.get_by_id(actor.device_id))
    return render_template(
        "site/home/page.html",
        mine=lookup.own(actor),
        period=actor.incident.schedule.at(clock.now()),
        positions=titles(actor.positions),
        notes=_notes(actor),
        requests=requests.waiting_on(actor),
        report=approval.awaiting(actor),
        administers=sessions.current_administrator() is not None,
        switches_roles=actor.incident.id == roles.INCIDENT and owns_practice(),
        conflicts=conflicts.standing(actor.incident).count() if actor.can(Can.REVIEW) else 0,
        picture=_picture(actor) if actor.can(Can.REVIEW) else None,
    )


@routes.get("/outbox")
@allow(anyone)
def outbox() -> str:
    return render_template("site/home/outbox.html", may_move=confirmed(current()))


@routes.get("/phone")
@allow(anyone)
def phone() -> str:
    return render_template("site/home/phone.html")


def _notes(actor: Actor) -> dict[str, str]:
    """What wants their attention, by the page that it is on."""
    notes, mine = {}, lookup.own(actor)
    if mine and not mine.gone and (checkout := progress.latest(mine)) and checkout.open:
        notes["demob.own"] = "Started"
    if any(not (rating.complete or rating.replaced) for rating in privacy.shared_with(actor)):
        notes["ratings.mine"] = "One to sign"
    counts = {
        "messages.own": (len(mailbox.wanting(actor)), "new"),
        "arrivals.arrivals": (_unconfirmed(actor), "to confirm"),
        "demob.queue": (_to_sign(actor), "to sign"),
        "releases.page": (_lists_waiting(actor), "waiting"),
        "hours.last_days": (
            len(work_days.timing_out(actor.incident)) if actor.can(Can.REVIEW) else 0,
            "timing out",
        ),
        "review.entries": (len(to_review(actor)) if actor.can(Can.REVIEW) else 0, "to review"),
    }
    return notes | {page: f"{count} {what}" for page, (count, what) in counts.items() if count}


def _unconfirmed(actor: Actor) -> int:
    if not actor.can(Can.RECORD):
        return 0
    return int(Resource.units(actor.incident).where(Resource.confirmed_at.is_null()).count())


def _lists_waiting(actor: Actor) -> int:
    theirs = {"proposed": actor.can(Can.APPROVE_RELEASES), "approved": actor.can(Can.DEMOBILIZE)}
    return sum(theirs[each.state] for each in lists.waiting(actor)) if any(theirs.values()) else 0


def _to_sign(actor: Actor) -> int:
    if not actor.positions:
        return 0
    return sum(waits_on(actor, each) for each in progress.going(actor.incident))


def _picture(actor: Actor) -> dict[str, int]:
    whole = Resource.listed(actor.incident).where(Resource.parent.is_null())
    return {
        "People here": census.people_present(actor.incident),
        "Resources here": Resource.units(actor.incident).count(),
        "Checking out": progress.still_open(actor.incident).count(),
        "Released": whole.where(Resource.released_at.is_null(False)).count(),
    }
