"""The filters and globals that all templates have. Times are shown in the incident's time zone."""

import re
from collections.abc import Callable
from datetime import date, datetime
from functools import lru_cache
from typing import Any
from urllib.parse import urlencode

from flask import Flask, g, request, url_for
from jinja2 import StrictUndefined
from jinja2.ext import Extension
from markupsafe import Markup

from fieldapp.core import cache, clock, db
from fieldapp.core.access.guards import current
from fieldapp.core.access.permissions import TITLES, Can
from fieldapp.core.incidents.periods import Period
from fieldapp.forms import Values
from fieldapp.forms.fields import TEXT_LIMIT, TOO_LONG
from fieldapp.journal import news
from fieldapp.journal.history import MAX_HISTORY_ENTRIES
from fieldapp.web import choice_options, qr

_fragments = cache.VersionedCache[tuple[str, str, frozenset[str]], str](most=2_500_000, weigh=len)
# Matches text between two tags that is too long for a list. The group is the part that is kept.
_LONG_TEXT = re.compile(r"(>[^<]{500})[^<]{20,}")


class _Unindented(Extension):
    """Strips a template's own indentation, to shrink pages. What people typed is unaffected."""

    def preprocess(self, source: str, name: str | None, filename: str | None = None) -> str:
        return re.sub(r"(?m)^ +", "", source)


def install(app: Flask) -> None:
    app.jinja_env.add_extension(_Unindented)
    app.jinja_env.undefined = StrictUndefined
    app.jinja_env.trim_blocks = app.jinja_env.lstrip_blocks = True
    app.jinja_env.filters.update(
        when=_when,
        time=_time,
        date=_date,
        period=_period,
        ms=milliseconds,
        iso=clock.iso,
        counted=counted,
        shorten_texts=_shorten_texts,
    )
    app.jinja_env.filters.update(span=_span, ago=_ago, day=_day, soon=_soon, zip=zip)
    helpers: dict[str, Any] = {
        "Can": Can,
        "HISTORY": MAX_HISTORY_ENTRIES,
        "POSITION_TITLES": TITLES,
        "TEXT_LIMIT": TEXT_LIMIT,
        "TOO_LONG": TOO_LONG,
        "cache_fragment": _cache_fragment,
        "entry_url": _entry_url,
        "epoch": db.epoch,
        "here": _here,
        "list_options": choice_options.list_options,
        "tick_options": choice_options.tick_options,
        "matching": entry_query,
        "news": news.pages_version,
        "now": lambda: clock.now(),
        "offline_url": qr.offline_url,
        "post_url": _post_url,
        "public_url": qr.public_url,
        "qr_path": qr.qr_path,
    }
    app.jinja_env.globals.update(helpers)


def _when(moment: datetime | None) -> str:
    return clock.show(moment, current().incident.zone) if moment else ""


def _soon(moment: datetime) -> str:
    """Format a time with just its weekday if it is within three days of now, or else in full."""
    near = abs((moment - clock.now()).total_seconds()) < 3 * 86400
    return f"{moment.astimezone(current().incident.zone):%a %H%M}" if near else _when(moment)


def _time(moment: datetime) -> str:
    return clock.show_time(moment, current().incident.zone)


def _date(moment: datetime | None) -> str:
    return clock.show_date(moment, current().incident.zone) if moment else ""


def _day(day: date | None) -> str:
    return _date(clock.midnight(day, current().incident.zone)) if day else ""


def _period(period: Period) -> str:
    return current().incident.schedule.label(period)


def milliseconds(moment: datetime) -> int:
    return int(moment.timestamp() * 1000)


def counted(number: int, singular: str, plural: str = "") -> str:
    """Format a number with its noun, like "1 person" or "1,200 people"."""
    return f"{number:,} {singular if number == 1 else plural or singular + 's'}"


def _shorten_texts(html: Markup) -> Markup:
    """Cut each very long text in a list, as `{% filter shorten_texts %}`. Attributes stay whole.

    One check-in can give hundreds of rows the same 10,000 characters. Its own page has them all.
    """

    def cut(match: re.Match[str]) -> str:
        return re.sub(r"&[#\w]*$", "", match[1]) + "…"

    return Markup(_LONG_TEXT.sub(cut, html))  # noqa: S704 - it was markup, and only text is removed


def _span(seconds: float) -> str:
    """Format a length of time in the largest unit of which it has at least two, or in minutes."""
    for unit, length in (("year", 365 * 86400), ("day", 86400), ("hour", 3600)):
        if seconds >= 2 * length:
            return counted(int(seconds // length), unit)
    return counted(int(seconds // 60), "minute")


def _ago(moment: datetime) -> str:
    seconds = (clock.now() - moment).total_seconds()
    return f"{_span(seconds)} ago" if seconds >= 60 else "just now"


def _cache_fragment(name: str, key: str, *facts: object, caller: Callable[[], str]) -> str:
    """Return the cached body of a `{% call %}` block, and render it only if `facts` changed.

    Readers with the same positions share the cached HTML. If it holds a token or anything else that
    is personal, `key` must identify the reader.
    """
    actor = current()
    slot = (name, key, actor.positions)
    version = (facts, _here(), actor.incident.timezone, clock.now().date())
    return _fragments.get_many({slot: version}, lambda _stale: {slot: caller()})[slot]


def _here() -> str:
    """Return the current page's path and query string."""
    return request.full_path.rstrip("?")


def entry_query(kind: str | list[str], values: Values) -> str:
    """Return the query with which static/js/pending.js selects entries by kind and fields."""
    # A macro cannot take an argument called "self", so that field is passed as "self_".
    fields = {name.removesuffix("_"): value for name, value in values.items()}
    return _encode_query({**fields, "kind": kind})


def cached_url_for(endpoint: str, **values: Any) -> str:
    """Call `url_for` once per request for each URL. It is too slow to call for every row."""
    urls: dict[object, str] = g.setdefault("urls", {})
    key = (endpoint, *values.items())
    return urls.get(key) or urls.setdefault(key, url_for(endpoint, **values))


def _post_url(kind: str) -> str:
    return cached_url_for("entries.post", kind=kind)


def _entry_url(kind: str, values: Values, about: str = "") -> str:
    """Return the URL of a kind's form on a page of its own, which leads back to this page."""
    query = _encode_query({"_next": _here(), **values, "_about": about[:200]})
    return f"{cached_url_for('entries.blank', kind=kind)}?{query}"


def _encode_query(values: Values) -> str:
    """Encode like `urlencode`, but cache each pair, since a page may repeat one in every row."""
    pairs = []
    for name, value in values.items():
        if isinstance(value, list | tuple):
            pairs += [_encode_pair(name, each) for each in value]
        else:
            pairs.append(_encode_pair(name, value))
    return "&".join(pairs)


@lru_cache(maxsize=512, typed=True)
def _encode_pair(name: str, value: object) -> str:
    return urlencode({name: value})
