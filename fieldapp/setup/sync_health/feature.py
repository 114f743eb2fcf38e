"""What this feature adds to the app. See web/features.py."""

from fieldapp.core.access.actor import Actor
from fieldapp.setup.sync_health import tables, views
from fieldapp.setup.sync_health.actions import reviews
from fieldapp.setup.sync_health.review_queue import to_review
from fieldapp.web.features import Feature, Page, count_badge


def _count_to_review(actor: Actor) -> int:
    return len(to_review(actor))


FEATURE = Feature(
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
        ),
    ),
    tables=tables.TABLES,
    tables_order=120,
)
