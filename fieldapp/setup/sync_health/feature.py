"""What this feature adds to the app. See web/features.py."""

from collections.abc import Iterator

from flask import url_for

from fieldapp.core.access.actor import Actor
from fieldapp.journal import conflicts
from fieldapp.setup.sync_health import tables, views
from fieldapp.setup.sync_health.actions import reviews
from fieldapp.setup.sync_health.review_queue import to_review
from fieldapp.web.features import Feature, Page, count_badge
from fieldapp.web.templating import counted
from fieldapp.web.todos import Todo, Urgency


def _count_to_review(actor: Actor) -> int:
    return len(to_review(actor))


def _find_reminders(actor: Actor) -> Iterator[Todo]:
    if count := reviews(actor) and conflicts.unsettled(actor.incident).count():
        title = f"{counted(count, 'conflict waits', 'conflicts wait')} for the desk to settle"
        yield Todo(
            "conflicts", Urgency.DESK, title, icon="alert", url=url_for("sync_health.conflicts")
        )


FEATURE = Feature(
    reminders=_find_reminders,
    routes=(views.routes,),
    pages=(
        Page(
            "sync_health.entries",
            reviews,
            group="desk",
            label="Sync health",
            icon="alert",
            order=480,
            badge=count_badge(_count_to_review, "to review"),
            small=True,
        ),
    ),
    tables=tables.TABLES,
    tables_order=120,
)
