"""What a pass says, and passes as badges."""

from collections.abc import Iterator
from urllib.parse import urlencode

from peewee import chunked

from fieldapp.core.access.actor import Actor
from fieldapp.resources import hierarchy
from fieldapp.resources.models import Resource
from fieldapp.web import qr
from fieldapp.web.printing.sheets import Sheet

_ON_A_PAGE = 6


def text(scan_url: str, resource: Resource) -> str:
    """It points to a card, and has no secret in it. Only staff's own pages can act on it."""
    said = {"pass": resource.id, "name": resource.label[:40], "people": resource.headcount}
    return f"{scan_url}#{urlencode(said)}"


def badges(actor: Actor, scan_url: str, resource: str = "") -> Iterator[Sheet]:
    """For one resource and all that is in it, or for everyone who is here or expected."""
    cards = Resource.cards(actor.incident).where(Resource.team_number.is_null())
    if resource:
        team = Resource.get_by_id(resource)
        cards = cards.where(
            Resource.id << [team, *hierarchy.descendants([team], expected=team.expected)]
        )
    pages = list(chunked(cards.where(Resource.released_at.is_null()), _ON_A_PAGE))
    for some in pages or [[]]:
        sheet = Sheet(actor.incident, "badges", "Badges")
        sheet.data = {
            "incident": _cut(actor.incident.name, 40),
            "badges": [
                {
                    "name": _cut(r.name, 44),
                    "details": [_cut(each, 30) for each in _details(r)],
                    "code": qr.svg(text(scan_url, r)),
                }
                for r in some
            ],
        }
        yield sheet


def _details(r: Resource) -> tuple[str, ...]:
    return r.leader if r.leader != r.name else "", r.position, r.agency, r.order_number


def _cut(words: str, most: int) -> str:
    return words if len(words) <= most else f"{words[: most - 1]}…"
