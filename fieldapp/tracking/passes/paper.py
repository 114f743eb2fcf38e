"""The text in a pass's QR code, and passes printed as badges."""

from collections.abc import Iterator
from urllib.parse import urlencode

from peewee import chunked

from fieldapp.core.access.actor import Actor
from fieldapp.resources import hierarchy
from fieldapp.resources.models import Resource
from fieldapp.web import qr
from fieldapp.web.printing.sheets import Sheet

_BADGES_PER_PAGE = 6


def code_text(scan_url: str, resource: Resource) -> str:
    """Return the text of a pass's QR code: the scan page's address, naming the card.

    It holds no secret and grants nothing. Only the pages of staff can act on it.
    """
    details = {"pass": resource.id, "name": resource.label[:40], "people": resource.headcount}
    return f"{scan_url}#{urlencode(details)}"


def badges(actor: Actor, scan_url: str, resource: str = "") -> Iterator[Sheet]:
    """Yield pages of badges for a resource and its parts, or for everyone here or expected."""
    cards = Resource.cards(actor.incident).where(Resource.team_number.is_null())
    if resource:
        team = Resource.get_by_id(resource)
        cards = cards.where(
            Resource.id << [team, *hierarchy.descendants([team], expected=team.expected)]
        )
    pages = list(chunked(cards.where(Resource.released_at.is_null()), _BADGES_PER_PAGE))
    for page_cards in pages or [[]]:
        sheet = Sheet(actor.incident, "badges", "Badges")
        sheet.data = {
            "incident": _truncate(actor.incident.name, 40),
            "badges": [
                {
                    "name": _truncate(card.name, 44),
                    "details": [_truncate(each, 30) for each in _details(card)],
                    "code": qr.svg(code_text(scan_url, card)),
                }
                for card in page_cards
            ],
        }
        yield sheet


def _details(card: Resource) -> tuple[str, ...]:
    return (
        card.leader if card.leader != card.name else "",
        card.position,
        card.agency,
        card.order_number,
    )


def _truncate(words: str, limit: int) -> str:
    return words if len(words) <= limit else f"{words[: limit - 1]}…"
