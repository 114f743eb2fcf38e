"""What this feature adds to the app. See web/features.py."""

from fieldapp.site.deletion import views
from fieldapp.web.features import Feature

FEATURE = Feature(routes=(views.routes,))
