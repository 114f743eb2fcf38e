"""What this feature adds to the app. See web/features.py."""

from fieldapp.core.access.actor import holding, staff
from fieldapp.desk import views, views_attachments
from fieldapp.web.features import Feature, Page

# These positions spend most of their time on desk forms, so they get a tab for them.
_works_on_forms = holding(
    "finance_chief", "cost", "claims", "procurement", "situation", "communications", "medical"
)


FEATURE = Feature(
    routes=(views.routes, views_attachments.routes),
    pages=(
        Page("desk.index", staff, group="plan", label="Desk forms", icon="paper", order=110),
        Page("desk.index", _works_on_forms, icon="paper", order=120, tab="Forms", tab_rank=3),
    ),
)
