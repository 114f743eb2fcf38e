"""What this feature adds to the app. See web/features.py."""

from fieldapp.core.access.actor import anyone
from fieldapp.site.home import views, views_install, views_pad
from fieldapp.web.features import Feature, Page

FEATURE = Feature(
    routes=(views.routes, views_install.routes, views_pad.routes),
    pages=(
        Page("home.page", anyone, icon="home", order=10, tab="Home", offline=True),
        Page("home.more", anyone, icon="more", order=15, tab="More", offline=True),
        Page("home.outbox", anyone, order=20, offline=True),
        Page("home.phone", anyone, order=30, offline=True),
    ),
)
