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

# The official back has this many blocks.
_BLOCKS = 4


def one(actor: Actor, resource: str) -> Iterator[Sheet]:
    yield _sheet(actor.incident, Resource.get_by_id(resource), places.names(actor.incident))


def in_the_rack(actor: Actor) -> Iterator[Sheet]:
    """Each column's header card, and then its cards."""
    incident, names = actor.incident, places.names(actor.incident)
    for place, there in rack.columns(incident, rack.load_cards(incident)):
        header = Sheet(incident, "219", f"ICS 219 {place.name[:60]}")
        yield _holding(header, [_header(header.short("Place", place.name))])
        for card in there:
            yield _sheet(incident, Resource.get_by_id(card.resource.id), names)


def blank(incident: Incident) -> Sheet:
    sheet, every = Sheet(incident, "219", "ICS 219 blank"), [_header("")]
    for key in cards.COLOURS:
        blocks = front.blocks(Resource(kind="", name="", status="expected"), key, [], sheet.when)
        tab = dict.fromkeys(("state", "last_day", "people", "order", "agency", "kind", "name"), "")
        every.append(
            {
                **_named(key),
                **tab,
                "position": "",
                "tab": "",
                "front": blocks,
                "back": _back(sheet, []),
            }
        )
    return _holding(sheet, every)


def _sheet(incident: Incident, r: Resource, names: dict[str, str]) -> Sheet:
    sheet = Sheet(incident, "219", f"ICS 219 {r.label[:60]}")
    sheet.status += [r.status_label.upper()] if r.expected or r.released_at else []
    face = front.describe_front(r, sheet.when)
    tab = {
        "state": ("ST/Unit", r.state),
        "order": ("Order #", r.order_number),
        "agency": ("Agency", r.agency),
        "kind": ("Cat/Kind/Type", face.kind_and_type),
        "name": ("Name/ID #", r.name),
        "position": ("Position/Title", r.position),
    }
    card = {
        **_named(face.colour),
        **{key: sheet.short(label, text, 70) for key, (label, text) in tab.items()},
        "last_day": f"{face.last_day:%m/%d/%Y}" if face.last_day else "",
        "people": str(face.people),
        "tab": face.tab,
        "front": face.blocks,
        "back": _back(sheet, cards.histories([r], names)[r.id]),
    }
    return _holding(sheet, [card])


def _back(sheet: Sheet, lines: list[cards.Line]) -> list[dict[str, str]]:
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
    return blocks + [empty] * (_BLOCKS - len(blocks))


def _named(colour: str) -> dict[str, Any]:
    card = cards.COLOURS.get(colour, cards.HEADER)
    return {"colour": colour, "form": f"ICS {card.number} {card.title} ({card.colour})".upper()}


def _header(label: str) -> dict[str, Any]:
    return {**_named("header"), "name": label}


def _holding(sheet: Sheet, every: list[dict[str, Any]]) -> Sheet:
    sheet.data = {**sheet.header(), "cards": every}
    return sheet


def _records(actor: Actor) -> list[str]:
    """What stands alone, and any part that has had a status of its own."""
    own = StatusChange.select(StatusChange.resource).where(~StatusChange.with_team)
    found = Resource.cards(actor.incident).where(Resource.parent.is_null() | (Resource.id << own))
    return [each.id for each in found.select(Resource.id)] if staff(actor) else []


def _files(actor: Actor, resource_id: str) -> Iterator[Iterable[Sheet]]:
    yield one(actor, resource_id)


FORM = PrintedForm("219", "Resource status cards (T-cards)", blank, _records, _files)
