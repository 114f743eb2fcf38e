"""What this feature adds to the app. See web/features.py."""

from fieldapp.sections.situation.weather import OBSERVATIONS
from fieldapp.web.features import Feature, Page

FEATURE = Feature(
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
    )
)
