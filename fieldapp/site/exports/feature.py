"""What this feature adds to the app. See web/features.py."""

from fieldapp.core.access.actor import anyone
from fieldapp.site.exports import views
from fieldapp.site.exports.package import may_document
from fieldapp.web.features import Feature, Page

FEATURE = Feature(
    routes=(views.routes,),
    pages=(
        Page("exports.mine", anyone, group="mine", label="Forms to print", icon="paper", order=230),
        Page(
            "exports.overview",
            may_document,
            group="desk",
            label="Documentation",
            icon="paper",
            order=460,
            small=True,
        ),
    ),
)
