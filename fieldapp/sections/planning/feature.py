"""What this feature adds to the app. See web/features.py."""

from fieldapp.core.access.actor import present, staff
from fieldapp.sections.planning import paper, views, views_channels, views_my_assignment
from fieldapp.web.features import Feature, Page

FEATURE = Feature(
    routes=(views.routes, views_channels.routes, views_my_assignment.routes),
    pages=(
        Page(
            "my_assignment.plan",
            present,
            group="plan",
            label="My assignment",
            form="Action plan",
            icon="map",
            order=50,
            offline=True,
        ),
        Page("my_assignment.plan", staff, icon="map", tab="Plan", tab_rank=7),
        Page(
            "my_assignment.medical",
            present,
            group="plan",
            label="Medical plan",
            form="ICS 206",
            icon="cross",
            order=60,
            offline=True,
        ),
        Page(
            "planning.overview",
            staff,
            group="plan",
            label="Build the plan",
            form="ICS 202 to 208",
            icon="list",
            order=100,
        ),
    ),
    printed_forms=(paper.FORM,),
)
