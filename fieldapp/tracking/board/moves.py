"""Records a change of status or place, for a card and for the parts that go with it."""

from datetime import datetime

from fieldapp.core import db
from fieldapp.forms.fields import ID_PATTERN
from fieldapp.journal import Context, Premature
from fieldapp.resources import current_status, hierarchy, inheritance, lookup, spelling
from fieldapp.resources.models import Resource, StatusChange
from fieldapp.resources.vocabulary import OUT_OF_SERVICE
from fieldapp.tracking.board import places
from fieldapp.tracking.board.models import Place


def find_place(context: Context, given: str) -> Place:
    """Return the place with this id or name. If there is none, make the entry wait or fail."""
    places_by_id = places.load_places(context.incident)
    key = spelling.text_key(given)
    named = (each for each in places_by_id.values() if key and spelling.text_key(each.name) == key)
    found = places_by_id.get(given) or next(named, None)
    # After a restore, the place that had this name may have been renamed or may not be back yet, so
    # recall the id that the name first matched.
    place_id = context.recall(f"place {given}", found.id if found else given)
    if place_id not in places_by_id and not ID_PATTERN.fullmatch(place_id):
        raise Premature("place", "The board has no such place. Add it, or choose another")
    return places_by_id.get(place_id) or context.missing("place", place_id, "a place")


def move(
    context: Context,
    cards: list[Resource],
    status: str,
    place: Place | None,
    note: str = "",
    returns_at: datetime | None = None,
) -> None:
    """Save a status change for each card, and for the parts that go with it.

    With no `status`, a card takes the usual status for the place. It keeps its last status if it is
    out of service, or if the place has no usual one.
    """
    at = context.entry.happened_at
    changes = {}
    # Teams come first, so that a part which is also named gets a change of its own, replacing the
    # one that it got from its team.
    for card in sorted(cards, key=lambda each: bool(each.parent_id or each.team_id)):
        last_status = _last_reported_status(card)
        usual = places.USUAL_STATUS.get(place.kind) if place else None
        default_status = last_status if last_status in OUT_OF_SERVICE else usual or last_status
        due_back = card.returns_at if not status and card.returns_at else None
        going, staying = _split_parts(card)
        facts = (status or default_status, due_back.isoformat() if due_back else "", going)
        meant = lookup.meant_check_in_id(context, card)
        new_status, recalled_due_back, following = context.recall(f"moves {meant}", facts)
        left_out = context.recall_if(f"leaves {meant}", staying)
        for each in (*following, meant):
            changes[each] = StatusChange(
                **current_status.event_fields(context, each, at, "status"),
                # A stamp from an older release may recall "expected", which is not a status that
                # can be reported.
                status="available" if new_status == "expected" else new_status,
                place=place.id if place else "",
                returns_at=datetime.fromisoformat(recalled_due_back)
                if recalled_due_back
                else returns_at,
                note=note,
                with_team=each != meant,
                left_out=" ".join(left_out),
            )
    current_status.wait_for_cards(context, changes.values())
    db.insert_all(list(changes.values()))
    current_status.update_statuses({change.resource_id for change in changes.values()})


def _last_reported_status(card: Resource) -> str:
    """Return the last status that was reported, ignoring ones that follow from other events.

    Those are "expected", "off_shift" and "released". With no report, it is "available".
    """
    if card.status not in {"expected", "off_shift", "released"}:
        return card.status
    changes = inheritance.load_status_changes([card], StatusChange.status)[card.id]
    return str(changes[-1].status) if changes else "available"


def _split_parts(card: Resource) -> tuple[list[str], list[str]]:
    """Return the ids of the parts that move with a card, and the ids of those that stay.

    A part stays if it is itself out of service, and its own parts stay with it.
    """
    going: dict[str | None, None] = {card.id: None}
    parts = [] if card.kind == "person" else hierarchy.present_members_and_parts(card)
    for part in parts:
        stays = part.apart and part.status in OUT_OF_SERVICE
        if not stays and (part.parent_id or part.team_id) in going:
            going[part.id] = None
    return [p.id for p in parts if p.id in going], [p.id for p in parts if p.id not in going]
