"""T-cards on paper: front and back, side by side."""

from collections.abc import Iterable, Iterator
from typing import Any

from fieldapp.core.access.actor import Actor, staff
from fieldapp.core.incidents.models import Incident
from fieldapp.resources.models import Resource, StatusChange
from fieldapp.tracking.board import cards, places, rack
from fieldapp.tracking.tcards import front
from fieldapp.web.printing.printed_forms import PrintedForm
from fieldapp.web.printing.sheets import Sheet

# The back of the official card has this many blocks. A shorter history is padded to fill them.
_BACK_BLOCKS = 4


def card_sheets(actor: Actor, resource: str) -> Iterator[Sheet]:
    """Yield the sheet for one resource's T-card, given its id."""
    yield _sheet(actor.incident, Resource.get_by_id(resource), places.names(actor.incident))


def rack_sheets(actor: Actor) -> Iterator[Sheet]:
    """Yield the whole board: each column's header card, and then the cards in that column."""
    incident = actor.incident
    names = places.names(actor.incident)
    for place, place_cards in rack.columns(incident, rack.load_cards(incident)):
        header = Sheet(incident, "219", f"ICS 219 {place.name[:60]}")
        yield _with_cards(header, [_header_card(header.short("Place", place.name))])
        for card in place_cards:
            yield _sheet(incident, Resource.get_by_id(card.resource.id), names)


def blank(incident: Incident) -> Sheet:
    """Return a blank header card, and a blank T-card of each colour."""
    sheet = Sheet(incident, "219", "ICS 219 blank")
    printed_cards = [_header_card("")]
    for key in cards.COLOURS:
        blocks = front.blocks(Resource(kind="", name="", status="expected"), key, [], sheet.when)
        tab = dict.fromkeys(("state", "last_day", "people", "order", "agency", "kind", "name"), "")
        printed_cards.append(
            {
                **_colour_and_title(key),
                **tab,
                "position": "",
                "tab": "",
                "front": blocks,
                "back": _back(sheet, []),
            }
        )
    return _with_cards(sheet, printed_cards)


def _sheet(incident: Incident, resource: Resource, names: dict[str, str]) -> Sheet:
    sheet = Sheet(incident, "219", f"ICS 219 {resource.label[:60]}")
    sheet.status += (
        [resource.status_label.upper()] if resource.expected or resource.released_at else []
    )
    face = front.describe_front(resource, sheet.when)
    tab = {
        "state": ("ST/Unit", resource.state),
        "order": ("Order #", resource.order_number),
        "agency": ("Agency", resource.agency),
        "kind": ("Cat/Kind/Type", face.kind_and_type),
        "name": ("Name/ID #", resource.name),
        "position": ("Position/Title", resource.position),
    }
    card = {
        **_colour_and_title(face.colour),
        **{key: sheet.short(label, text, 70) for key, (label, text) in tab.items()},
        "last_day": f"{face.last_day:%m/%d/%Y}" if face.last_day else "",
        "people": str(face.people),
        "tab": face.tab,
        "front": face.blocks,
        "back": _back(sheet, cards.load_histories([resource], names)[resource.id]),
    }
    return _with_cards(sheet, [card])


def _back(sheet: Sheet, lines: list[cards.HistoryLine]) -> list[dict[str, str]]:
    blocks = [
        {
            "place": sheet.short("Incident location", line.place),
            "time": sheet.when(line.at),
            "status": line.status,
            "returns": sheet.when(line.returns_at),
            "note": " ".join(filter(None, (line.note, "(late entry)" if line.late else ""))),
        }
        for line in lines
    ]
    empty = dict.fromkeys(("place", "time", "status", "returns", "note"), "")
    return blocks + [empty] * (_BACK_BLOCKS - len(blocks))


def _colour_and_title(colour: str) -> dict[str, Any]:
    """Return a card's colour, and the form number and title that are printed at its foot."""
    card = cards.COLOURS.get(colour, cards.HEADER)
    return {"colour": colour, "form": f"ICS {card.number} {card.title} ({card.colour})".upper()}


def _header_card(label: str) -> dict[str, Any]:
    return {**_colour_and_title("header"), "name": label}


def _with_cards(sheet: Sheet, printed_cards: list[dict[str, Any]]) -> Sheet:
    sheet.data = {**sheet.header(), "cards": printed_cards}
    return sheet


def _card_ids(actor: Actor) -> list[str]:
    """Return the ids of the cards that go in the package, if the actor is staff.

    These are the cards with no parent, and any part that has had a status of its own.
    """
    own = StatusChange.select(StatusChange.resource).where(~StatusChange.with_team)
    found = Resource.cards(actor.incident).where(Resource.parent.is_null() | (Resource.id << own))
    return [each.id for each in found.select(Resource.id)] if staff(actor) else []


def _files(actor: Actor, resource_id: str) -> Iterator[Iterable[Sheet]]:
    yield card_sheets(actor, resource_id)


FORM = PrintedForm("219", "Resource status cards (T-cards)", blank, _card_ids, _files)
