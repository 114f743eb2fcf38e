"""Counts the roll calls that wait for a reader. Each has a banner, and so needs no row."""

from collections.abc import Iterator

from fieldapp.core.access.actor import Actor
from fieldapp.tracking.rollcall.calls import roll_call_rows_for
from fieldapp.web.switches import until
from fieldapp.web.todos import Todo, Urgency


def find_todos(actor: Actor) -> Iterator[Todo]:
    for asked in roll_call_rows_for(actor):
        if asked.counted is None:
            unanswered = until("roll.answer", call=asked.call_id, resource=asked.resource_id)
            yield Todo(asked.id, Urgency.ROLL_CALL, when=(unanswered,))
