"""What this feature adds to the app. See web/features.py."""

from fieldapp.web.entries import templating, views
from fieldapp.web.features import Feature

FEATURE = Feature(routes=(templating.helpers, views.routes))
