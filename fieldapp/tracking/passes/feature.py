"""Registers the pages for showing a pass and for scanning codes. See web/features.py."""

from fieldapp.core.access.actor import anyone
from fieldapp.tracking.passes import views
from fieldapp.web.features import Feature, Page

FEATURE = Feature(
    routes=(views.routes,),
    pages=(
        Page(
            "passes.own",
            anyone,
            group="mine",
            label="My pass",
            icon="code",
            order=160,
            offline=True,
        ),
        Page(
            "passes.scan",
            anyone,
            group="mine",
            label="Scan a code",
            icon="scan",
            order=170,
            small=True,
            offline=True,
        ),
    ),
)
