"""Registers the supervisor's page of their people. See web/features.py."""

from fieldapp.core.access.actor import able
from fieldapp.core.access.permissions import Can
from fieldapp.resources.actor_cards import is_supervisor
from fieldapp.tracking.teams.supervision import views
from fieldapp.web.features import Feature, Page

FEATURE = Feature(
    routes=(views.routes,),
    pages=(
        Page(
            "supervision.people",
            is_supervisor,
            group="mine",
            label="My people",
            icon="people",
            order=220,
            offline=True,
        ),
        Page("supervision.people", able(Can.SUPERVISE), icon="people", tab="People", tab_rank=4),
    ),
)
