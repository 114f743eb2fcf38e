"""What this feature adds to the app. See web/features.py."""

from collections.abc import Iterator

from flask import url_for

from fieldapp.core.access.actor import Actor
from fieldapp.sections.situation import approval
from fieldapp.sections.situation.weather import OBSERVATIONS
from fieldapp.web.features import Feature, Page
from fieldapp.web.todos import Todo, Urgency


def _find_reminders(actor: Actor) -> Iterator[Todo]:
    if report := approval.report_awaiting_approval(actor):
        title = "A status summary (209) waits for your approval"
        url = url_for("desk.page", number="209", sheet=report.sheet)
        yield Todo("209", Urgency.DESK, title, icon="paper", url=url)


FEATURE = Feature(
    reminders=_find_reminders,
    pages=(
        Page(
            "desk.own_log",
            OBSERVATIONS.is_kept_by,
            group="plan",
            label="Weather observations",
            icon="cloud",
            order=90,
            offline=True,
            number=OBSERVATIONS.number,
        ),
    ),
)
