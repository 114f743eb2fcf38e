"""Filters and helpers for templates. Times are shown in the reader's incident's zone."""

import re
from collections.abc import Callable
from datetime import date, datetime
from functools import lru_cache
from typing import Any
from urllib.parse import urlencode

from flask import Flask, g, request, url_for
from jinja2 import StrictUndefined
from jinja2.ext import Extension

from fieldapp.core import cache, clock, db
from fieldapp.core.access.guards import current
from fieldapp.core.access.permissions import TITLES, Can
from fieldapp.core.incidents.periods import Period
from fieldapp.forms import Values
from fieldapp.forms.fields import TEXT_LIMIT, TOO_LONG
from fieldapp.journal import news
from fieldapp.journal.history import HISTORY
from fieldapp.web import choice_options, qr

_fragments = cache.VersionedCache[tuple[str, str, frozenset[str]], str](most=2_500_000, weigh=len)


class _Unindented(Extension):
    """A template's own indentation is not sent. What people typed is not a part of its source."""

    def preprocess(self, source: str, name: str | None, filename: str | None = None) -> str:
        return re.sub(r"(?m)^ +", "", source)


def install(app: Flask) -> None:
    app.jinja_env.add_extension(_Unindented)
    app.jinja_env.undefined = StrictUndefined
    app.jinja_env.trim_blocks = app.jinja_env.lstrip_blocks = True
    app.jinja_env.filters.update(
        when=_when, time=_time, date=_date, period=_period, ms=_ms, iso=clock.iso, counted=_count
    )
    app.jinja_env.filters.update(span=_span, ago=_ago, day=_day, soon=_soon, zip=zip)
    helpers: dict[str, Any] = {
        "Can": Can,
        "HISTORY": HISTORY,
        "POSITION_TITLES": TITLES,
        "TEXT_LIMIT": TEXT_LIMIT,
        "TOO_LONG": TOO_LONG,
        "cache_fragment": _cache_fragment,
        "entry_url": _entry_url,
        "epoch": db.epoch,
        "here": _here,
        "list_options": choice_options.list_options,
        "tick_options": choice_options.tick_options,
        "matching": _matching,
        "news": news.mark,
        "now": lambda: clock.now(),
        "post_url": _post_url,
        "public_url": qr.public_url,
        "qr_path": qr.qr_path,
    }
    app.jinja_env.globals.update(helpers)


def _when(moment: datetime | None) -> str:
    return clock.show(moment, current().incident.zone) if moment else ""


def _soon(moment: datetime) -> str:
    """Within three days either way, the weekday says which day is meant."""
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


def _ms(moment: datetime) -> int:
    return int(moment.timestamp() * 1000)


def _count(number: int, one: str, many: str = "") -> str:
    return f"{number:,} {one if number == 1 else many or one + 's'}"


def _span(seconds: float) -> str:
    for unit, length in (("year", 365 * 86400), ("day", 86400), ("hour", 3600)):
        if seconds >= 2 * length:
            return _count(int(seconds // length), unit)
    return _count(int(seconds // 60), "minute")


def _ago(moment: datetime) -> str:
    seconds = (clock.now() - moment).total_seconds()
    return f"{_span(seconds)} ago" if seconds >= 60 else "just now"


def _cache_fragment(what: str, key: str, *facts: object, caller: Callable[[], str]) -> str:
    """For `{% call %}`: draw it again only if its `facts` have changed.

    Readers with the same positions share it, so a token or anything else of theirs needs a `key`
    that is theirs too.
    """
    actor = current()
    slot = (what, key, actor.positions)
    version = (facts, _here(), actor.incident.timezone, clock.now().date())
    return _fragments.get_many({slot: version}, lambda _stale: {slot: caller()})[slot]


def _here() -> str:
    return request.full_path.rstrip("?")


def _matching(kind: str | list[str], values: Values) -> str:
    # A macro cannot take an argument called "self", so that field is passed as "self_".
    fields = {name.removesuffix("_"): value for name, value in values.items()}
    return _query({**fields, "kind": kind})


def url_once(endpoint: str, **values: Any) -> str:
    """As `url_for`, which is too slow to ask again for each row of a long page."""
    known: dict[object, str] = g.setdefault("urls", {})
    asked = (endpoint, *values.items())
    return known.get(asked) or known.setdefault(asked, url_for(endpoint, **values))


def _post_url(kind: str) -> str:
    return url_once("entries.post", kind=kind)


def _entry_url(kind: str, values: Values, about: str = "") -> str:
    query = _query({"_next": _here(), **values, "_about": about[:200]})
    return f"{url_once('entries.blank', kind=kind)}?{query}"


def _query(values: Values) -> str:
    """As `urlencode`, for pages that have thousands of links with much in common."""
    pairs = []
    for name, value in values.items():
        if isinstance(value, list | tuple):
            pairs += [_pair(name, each) for each in value]
        else:
            pairs.append(_pair(name, value))
    return "&".join(pairs)


@lru_cache(maxsize=512, typed=True)
def _pair(name: str, value: object) -> str:
    return urlencode({name: value})
