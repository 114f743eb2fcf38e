"""The board and its changes, as spreadsheets."""

from fieldapp.core.access.actor import Actor, staff
from fieldapp.tracking.board import cards, paper, rack
from fieldapp.web.printing.tables import Rows, Table


def board(actor: Actor, **wanted: str) -> Rows:
    heads = (
        "Place",
        "Request number",
        "Name",
        "Card",
        "Kind",
        "Type",
        "Agency",
        "Leader",
        "People",
    )
    yield (*heads, "Status", "Expected back", "Last work day", "Apart from", "Id")
    incident = actor.incident
    for place, there in rack.columns(
        incident, rack.narrowed(incident, rack.load_cards(incident), wanted)
    ):
        for card in there:
            r, title = card.resource, cards.COLOURS[card.colour].title
            what = (r.order_number, r.name, title, r.described, r.resource_type, r.agency, r.leader)
            last = card.last_day.isoformat() if card.last_day else ""
            team = card.team.name if card.team else ""
            yield (place.name, *what, card.people, r.status_label, r.returns_at, last, team, r.id)


def status_changes(actor: Actor) -> Rows:
    heads = ("When", "Request number", "Resource", "From", "To", "Expected back", "Note")
    yield (*heads, "Reported by", "Late", "Resource’s id")
    for c, resource, was, now in paper.reported(actor.incident):
        it = (resource.order_number, resource.name)
        yield (c.at, *it, was, now, c.returns_at, c.note, c.by, c.late, resource.id)


TABLES = (
    Table("board", "The board", staff, board, ("q", "status", "kind", "agency")),
    Table("status-changes", "Status changes", staff, status_changes),
)
