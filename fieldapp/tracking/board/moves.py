"""Recording a change of status or place, for a card and for all that goes with it."""

from datetime import datetime

from fieldapp.core import db
from fieldapp.forms.fields import ID
from fieldapp.journal import Context, Premature
from fieldapp.resources import current_status, hierarchy, inheritance, lookup, spelling
from fieldapp.resources.models import Resource, StatusChange
from fieldapp.resources.vocabulary import OUT_OF_SERVICE
from fieldapp.tracking.board import places
from fieldapp.tracking.board.models import Place


def find_place(context: Context, given: str) -> Place:
    """By its id or its name."""
    every, key = places.load_places(context.incident), spelling.letters(given)
    named = (each for each in every.values() if key and spelling.letters(each.name) == key)
    found = every.get(given) or next(named, None)
    # After a restore, the place that had that name may be renamed, or not back yet.
    meant = context.recall(f"place {given}", found.id if found else given)
    if meant not in every and not ID.fullmatch(meant):
        raise Premature("place", "The board has no such place. Add it, or choose another")
    return every.get(meant) or context.missing("place", meant, "a place")


def move(
    context: Context,
    cards: list[Resource],
    status: str,
    place: Place | None,
    note: str = "",
    returns_at: datetime | None = None,
) -> None:
    """With no `status`, each takes the usual one for the place."""
    at, lines = context.entry.happened_at, {}
    # Teams come first, so that a part which is named as well gets a change of its own.
    for card in sorted(cards, key=lambda each: bool(each.parent_id or each.team_id)):
        kept = _last_reported(card)
        usual = places.USUAL_STATUS.get(place.kind) if place else None
        carried = kept if kept in OUT_OF_SERVICE else usual or kept
        back = card.returns_at if not status and card.returns_at else None
        going, staying = _going_with(card)
        facts = (status or carried, back.isoformat() if back else "", going)
        meant = lookup.meant(context, card)
        new, still, following = context.recall(f"moves {meant}", facts)
        left_out = context.recall_if(f"leaves {meant}", staying)
        for each in (*following, meant):
            lines[each] = StatusChange(
                **current_status.event_fields(context, each, at, "status"),
                # An older server's stamp may recall "expected", which nobody can report.
                status="available" if new == "expected" else new,
                place=place.id if place else "",
                returns_at=datetime.fromisoformat(still) if still else returns_at,
                note=note,
                with_team=each != meant,
                left_out=" ".join(left_out),
            )
    current_status.wait_for_cards(context, lines.values())
    db.insert_all(list(lines.values()))
    current_status.settle({line.resource_id for line in lines.values()})


def _last_reported(card: Resource) -> str:
    if card.status not in {"expected", "off_shift", "released"}:
        return card.status
    changes = inheritance.changes([card], StatusChange.status)[card.id]
    return str(changes[-1].status) if changes else "available"


def _going_with(card: Resource) -> tuple[list[str], list[str]]:
    """Those that go, and those that stay: a part that is out of service, with its own parts."""
    going: dict[str | None, None] = {card.id: None}
    parts = [] if card.kind == "person" else hierarchy.followers(card)
    for part in parts:
        stays = part.apart and part.status in OUT_OF_SERVICE
        if not stays and (part.parent_id or part.team_id) in going:
            going[part.id] = None
    return [p.id for p in parts if p.id in going], [p.id for p in parts if p.id not in going]
