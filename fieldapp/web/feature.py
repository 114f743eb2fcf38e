"""What this feature adds to the app. See web/features.py."""

from fieldapp.web import assets, views
from fieldapp.web.features import Feature

FEATURE = Feature(routes=(assets.routes, views.deliveries))
