"""Choosing each reader's pages: for the More page, for the bottom bar, and for offline use."""

from functools import cache

from flask import url_for

from fieldapp.core.access.actor import Actor
from fieldapp.core.cache import memoized
from fieldapp.field.checkin import kiosk
from fieldapp.web import features
from fieldapp.web.features import Page

# Everyone has these tabs, in these places. The tabs of a person's role go before the last.
_FIXED_TABS = ("home.page", "activity.own_log", "home.more")
_ROLE_TABS = 2
# The headings of the More page, in order.
GROUPS = {
    "arriving": "Check-in",
    "resources": "Resources",
    "leaving": "Demobilization",
    "plan": "Plan and messages",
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
    tabs = {page.endpoint: page for page in pages(actor) if page.tab}
    home, log, more = (tabs.pop(endpoint) for endpoint in _FIXED_TABS)
    return [home, log, *sorted(tabs.values(), key=lambda page: page.tab_rank)[:_ROLE_TABS], more]


def offline_urls(actor: Actor) -> list[str]:
    """Return the URLs of the pages that this reader's phone stores for use with no signal."""
    code = actor.poster_code
    if code and kiosk.is_kiosk(actor):
        return [url_for("home.page"), url_for("kiosk.page", code=code)]
    urls = list(dict.fromkeys(page.url for page in pages(actor) if page.offline))
    return [*urls, url_for("posters.poster", code=code)] if code else urls
