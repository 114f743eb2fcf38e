"""Choosing each reader's pages: for the home page, for the bottom bar, and for offline use."""

from functools import cache

from flask import url_for

from fieldapp.core.access.actor import Actor
from fieldapp.core.cache import memoized
from fieldapp.field.checkin import kiosk
from fieldapp.web import features
from fieldapp.web.features import Page

_BAR_SLOTS = 4
# The headings of the home page, in order.
GROUPS = {
    "plan": "Plan and messages",
    "arriving": "Check-in",
    "resources": "Resources",
    "leaving": "Demobilization",
    "desk": "Records and settings",
    "mine": "Your own forms",
}


@cache
def all_pages() -> list[Page]:
    registered = (page for feature in features.load() for page in feature.pages)
    return sorted(registered, key=lambda page: page.order)


@memoized
def pages(actor: Actor) -> list[Page]:
    """Return the pages that this reader has, in menu order."""
    return [page for page in all_pages() if page.shown_to(actor)]


def bar(actor: Actor) -> list[Page]:
    """Return the pages in this reader's bottom bar."""
    tabs = (page for page in pages(actor) if page.tab)
    return sorted(tabs, key=lambda page: page.tab_rank)[:_BAR_SLOTS]


def offline_urls(actor: Actor) -> list[str]:
    """Return the URLs of the pages that this reader's phone stores for use with no signal."""
    code = actor.poster_code
    if code and kiosk.is_kiosk(actor):
        return [url_for("home.page"), url_for("kiosk.page", code=code)]
    urls = [page.url for page in pages(actor) if page.offline]
    return [*urls, url_for("posters.poster", code=code)] if code else urls
