"""The board and its changes, as spreadsheets."""

from fieldapp.core.access.actor import Actor, staff
from fieldapp.tracking.board import cards, paper, rack
from fieldapp.web.printing.tables import Rows, Table


def board_rows(actor: Actor, **filters: str) -> Rows:
    yield (
        "Place",
        "Request number",
        "Name",
        "Card",
        "Kind",
        "Type",
        "Agency",
        "Leader",
        "People",
        "Status",
        "Expected back",
        "Last work day",
        "Apart from",
        "Id",
    )
    incident = actor.incident
    matching = rack.filter_cards(incident, rack.load_cards(incident), filters)
    for place, place_cards in rack.columns(incident, matching):
        for card in place_cards:
            resource = card.resource
            yield (
                place.name,
                resource.order_number,
                resource.name,
                cards.COLOURS[card.colour].title,
                resource.described,
                resource.resource_type,
                resource.agency,
                resource.leader,
                card.people,
                resource.status_label,
                resource.returns_at,
                card.last_day.isoformat() if card.last_day else "",
                card.team.name if card.team else "",
                resource.id,
            )


def status_change_rows(actor: Actor) -> Rows:
    yield (
        "When",
        "Request number",
        "Resource",
        "From",
        "To",
        "Expected back",
        "Note",
        "Reported by",
        "Late",
        "Resource’s id",
    )
    for change, resource, before, after in paper.reported_changes(actor.incident):
        yield (
            change.at,
            resource.order_number,
            resource.name,
            before,
            after,
            change.returns_at,
            change.note,
            change.by,
            change.late,
            resource.id,
        )


TABLES = (
    Table("board", "The board", staff, board_rows, ("q", "status", "kind", "agency")),
    Table("status-changes", "Status changes", staff, status_change_rows),
)
