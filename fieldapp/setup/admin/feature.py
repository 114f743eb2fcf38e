"""What this feature adds to the app. See web/features.py."""

from fieldapp.setup.admin import views, views_address
from fieldapp.web.features import Feature

FEATURE = Feature(routes=(views.routes, views_address.routes))
