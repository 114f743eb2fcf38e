"""What this feature adds to the app. See web/features.py."""

from fieldapp.core.access.actor import manages
from fieldapp.setup.staffing import typed_positions, views
from fieldapp.web.features import Feature, Page

FEATURE = Feature(
    routes=(views.routes, views.joining),
    pages=(
        Page(
            "staffing.members",
            manages,
            group="desk",
            label="Positions and phones",
            icon="people",
            order=470,
            small=True,
        ),
    ),
    todos=typed_positions.find_todos,
)
