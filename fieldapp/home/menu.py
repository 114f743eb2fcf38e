"""The one list of pages: who sees each in the menu, and which a phone keeps for offline use."""

from dataclasses import dataclass

from flask import url_for

from fieldapp.access.actor import Actor, Check, anyone, confirmed, per_actor, staff
from fieldapp.access.models import Device
from fieldapp.activity.actions import collects_logs
from fieldapp.checkin.recorder import records_arrivals
from fieldapp.demob.actions import demobilizes
from fieldapp.demob.views import signs_checkouts
from fieldapp.exchange.views import documents
from fieldapp.ratings.privacy import reads_all
from fieldapp.resources.lookup import is_supervisor
from fieldapp.review.actions import reviews
from fieldapp.settings.actions import manages, runs_stations

_BAR_SLOTS = 4


@dataclass(frozen=True)
class Page:
    endpoint: str
    shown_to: Check
    # Where it is listed on the home page: "mine", "desk", or nowhere.
    group: str = ""
    label: str = ""
    form: str = ""
    icon: str = ""
    # Its label in the bottom bar, and how early it claims a slot there.
    short: str = ""
    rank: int = 0
    offline: bool = False


def _log_desk(actor: Actor) -> bool:
    # A crew's leader gets there from "My people", which keeps their menu short.
    return staff(actor) and collects_logs(actor)


PAGES = (
    Page("home.page", anyone, icon="home", short="Home", offline=True),
    Page("home.outbox", anyone, offline=True),
    Page("checkin.own_check_in", anyone, offline=True),
    Page("activity.own_log", anyone, "mine", "Activity log", "ICS 214", "pen", "Log", 3, True),
    Page("checkin.own_card", anyone, "mine", "My card", "ICS 211", "card", "Card", 7, True),
    Page("demob.own", confirmed, "mine", "My check-out", "ICS 221", "exit", "Leaving", 6, True),
    Page("ratings.mine", confirmed, "mine", "Ratings", "ICS 225", "star", offline=True),
    Page("ratings.new", is_supervisor, offline=True),
    Page("resources.people", is_supervisor, "mine", "My people", "", "people", "People", 4, True),
    Page("papers.mine", anyone, "mine", "Forms to print", "", "paper"),
    Page("arrivals.arrivals", records_arrivals, "desk", "Arrivals", "", "in", "Arrivals", 1, True),
    Page("arrivals.walk_up", records_arrivals, offline=True),
    Page("arrivals.listing", staff, "desk", "Check-in list", "ICS 211", "list"),
    Page("activity.desk", _log_desk, "desk", "Logs handed in", "ICS 214", "tray", "All logs", 5),
    Page("demob.queue", signs_checkouts, "desk", "Sign-offs", "ICS 221", "tick", "Sign", 2, True),
    Page("demob.start", demobilizes, "desk", "Start check-outs", "ICS 221", "exit", offline=True),
    Page("ratings.desk", reads_all, "desk", "All ratings", "ICS 225", "star"),
    Page("papers.desk", documents, "desk", "Documentation", "", "paper"),
    Page("settings.stations", runs_stations, "desk", "Stations and posters", "", "code"),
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
    urls = [url_for(page.endpoint) for page in pages(actor) if page.offline]
    code = Device.get_by_id(actor.device_id).poster_code
    return [*urls, url_for("posters.poster", code=code)] if code else urls
