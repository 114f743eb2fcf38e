"""What this feature adds to the app. See web/features.py."""

from fieldapp.web import views, views_assets
from fieldapp.web.features import Feature

FEATURE = Feature(routes=(views_assets.routes, views.deliveries))
