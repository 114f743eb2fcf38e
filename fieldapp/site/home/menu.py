"""The one list of pages: who sees each in the menu, and which a phone keeps for offline use."""

from dataclasses import dataclass

from flask import url_for

from fieldapp.core.access.actor import (
    Actor,
    Check,
    able,
    anyone,
    confirmed,
    confirmed_or_released,
    ever_confirmed,
    holding,
    manages,
    per_actor,
    present,
    staff,
)
from fieldapp.core.access.permissions import Can
from fieldapp.field.activity.actions import collects_logs
from fieldapp.field.checkin import views_kiosk
from fieldapp.field.checkin.actions_recorder import records_arrivals
from fieldapp.field.demob.actions import demobilizes
from fieldapp.field.demob.inspections.actions import inspects
from fieldapp.field.demob.queue import signs_checkouts
from fieldapp.field.ratings.privacy import rates_crews, reads_all
from fieldapp.resources import lookup
from fieldapp.resources.lookup import is_supervisor
from fieldapp.sections.messages.radio_log import RADIO_LOG
from fieldapp.sections.situation.weather import OBSERVATIONS
from fieldapp.setup.settings.actions import runs_stations
from fieldapp.setup.sync_health.actions import reviews
from fieldapp.site.exports.views import documents
from fieldapp.tracking.board.actions import records_changes, tracks
from fieldapp.tracking.vehicles.actions import keeps_vehicles

_BAR_SLOTS = 4


@dataclass(frozen=True)
class Page:
    endpoint: str
    shown_to: Check
    # Where it is listed on the home page: one of `GROUPS`, or nowhere.
    group: str = ""
    label: str = ""
    form: str = ""
    icon: str = ""
    # Its label in the bottom bar, and how early it claims a slot there.
    short: str = ""
    rank: int = 0
    offline: bool = False
    # The desk form that it shows.
    number: str | None = None

    @property
    def url(self) -> str:
        return url_for(self.endpoint, number=self.number)


def _log_desk(actor: Actor) -> bool:
    # A crew's leader gets there from "My people", which keeps their menu short.
    return staff(actor) and collects_logs(actor)


def _rates_crews(actor: Actor) -> bool:
    return is_supervisor(actor) and rates_crews(actor)


_plans_releases = able(Can.SUPERVISE, Can.APPROVE_RELEASES, Can.DEMOBILIZE)
_watches_hours = able(Can.KEEP_TIME, Can.DEMOBILIZE)
_works_on_forms = holding(
    "finance_chief", "cost", "claims", "procurement", "situation", "communications", "medical"
)


def _may_check_in(actor: Actor) -> bool:
    own = lookup.own(actor)
    return own is None or own.gone


GROUPS = {
    "plan": "Plan and messages",
    "arriving": "Check-in",
    "resources": "Resources",
    "leaving": "Demobilization",
    "desk": "Records and settings",
    "mine": "Your own forms",
}
PAGES = (
    Page("home.page", anyone, icon="home", short="Home", offline=True),
    Page("home.outbox", anyone, offline=True),
    Page("home.phone", anyone, offline=True),
    Page("checkin.own_check_in", _may_check_in, offline=True),
    Page("pocket.plan", present, "plan", "My assignment", "Action plan", "map", "Plan", 5, True),
    Page("pocket.medical", present, "plan", "Medical plan", "ICS 206", "cross", offline=True),
    Page(
        "messages.own", confirmed, "plan", "Messages and requests", "ICS 213", "mail", offline=True
    ),
    Page(
        "desk.kept",
        RADIO_LOG.is_kept_by,
        "plan",
        "Radio log",
        "ICS 309",
        "radio",
        "Radio",
        1,
        True,
        RADIO_LOG.number,
    ),
    Page(
        "desk.kept",
        OBSERVATIONS.is_kept_by,
        "plan",
        "Weather observations",
        "",
        "cloud",
        offline=True,
        number=OBSERVATIONS.number,
    ),
    Page("planning.desk", staff, "plan", "Build the plan", "ICS 202 to 208", "list"),
    Page("desk.index", staff, "plan", "Desk forms", "", "paper"),
    Page("desk.index", _works_on_forms, icon="paper", short="Forms", rank=3),
    Page("activity.own_log", anyone, "mine", "Activity log", "ICS 214", "pen", "Log", 4, True),
    Page("board.own", anyone, "mine", "Status and shift", "", "clock", "Status", 7, True),
    Page("checkin.own_card", anyone, "mine", "My card", "ICS 211", "card", "Card", 9, True),
    Page("passes.own", anyone, "mine", "My pass", "", "code", offline=True),
    Page("passes.scan", anyone, "mine", "Scan a code", "", "scan", offline=True),
    Page(
        "demob.own",
        confirmed_or_released,
        "mine",
        "My check-out",
        "ICS 221",
        "exit",
        "Leaving",
        8,
        True,
    ),
    Page("ratings.mine", ever_confirmed, "mine", "Ratings", "ICS 224, 225", "star", offline=True),
    Page("ratings.new", is_supervisor, offline=True),
    Page("ratings.new_for_a_crew", _rates_crews, offline=True),
    Page("resources.people", is_supervisor, "mine", "My people", "", "people", "People", 6, True),
    Page("papers.mine", anyone, "mine", "Forms to print", "", "paper"),
    Page(
        "arrivals.arrivals", records_arrivals, "arriving", "Arrivals", "", "in", "Arrivals", 1, True
    ),
    Page("arrivals.walk_up", records_arrivals, offline=True),
    Page("orders.expected", records_arrivals, "arriving", "Expected", "", "truck", offline=True),
    Page("arrivals.listing", staff, "arriving", "Check-in list", "ICS 211", "list"),
    Page("settings.stations", runs_stations, "arriving", "Stations and posters", "", "code"),
    Page("board.page", staff, "resources", "Board", "ICS 219", "rack"),
    Page("board.page", tracks, icon="rack", short="Board", rank=2),
    Page("board.status_changes", records_changes, "resources", "Status changes", "ICS 210", "swap"),
    Page("teams.listing", tracks, "resources", "Strike teams and task forces", "", "people"),
    Page("roll.desk", staff, "resources", "Roll call", "", "call"),
    Page("hours.desk", _watches_hours, "resources", "Hours", "", "clock"),
    Page("hours.last_days", _watches_hours, "resources", "Last work days", "", "days"),
    Page("vehicles.listing", keeps_vehicles, "resources", "Vehicles", "ICS 218", "truck"),
    Page("releases.page", staff, "leaving", "Release lists", "ICS 223", "list"),
    Page("releases.page", _plans_releases, offline=True),
    Page(
        "demob.start", demobilizes, "leaving", "Start check-outs", "ICS 221", "exit", offline=True
    ),
    Page(
        "demob.queue", signs_checkouts, "leaving", "Sign-offs", "ICS 221", "tick", "Sign", 3, True
    ),
    Page(
        "inspections.listing",
        inspects,
        "leaving",
        "Inspections",
        "ICS 212",
        "wrench",
        offline=True,
    ),
    Page("inspections.new", inspects, offline=True),
    Page("demob.leaving", able(Can.DEMOBILIZE, Can.INSPECT), "leaving", "Departures", "", "exit"),
    Page("activity.desk", _log_desk, "desk", "Logs handed in", "ICS 214", "tray", "All logs", 6),
    Page("ratings.desk", reads_all, "desk", "All ratings", "ICS 224, 225", "star"),
    Page("papers.desk", documents, "desk", "Documentation", "", "paper"),
    Page("staffing.members", manages, "desk", "Positions and phones", "", "people"),
    Page("review.entries", reviews, "desk", "Sync health", "", "alert"),
    Page("settings.incident", manages, "desk", "Incident settings", "", "dials"),
)


@per_actor
def pages(actor: Actor) -> list[Page]:
    return [page for page in PAGES if page.shown_to(actor)]


def bar(actor: Actor) -> list[Page]:
    return sorted((p for p in pages(actor) if p.short), key=lambda p: p.rank)[:_BAR_SLOTS]


def offline_urls(actor: Actor) -> list[str]:
    code = actor.poster_code
    if code and views_kiosk.is_one(actor):
        return [url_for("home.page"), url_for("kiosk.page", code=code)]
    urls = [page.url for page in pages(actor) if page.offline]
    return [*urls, url_for("posters.poster", code=code)] if code else urls
