"""Assembles the Flask app. Importing a feature's rules registers its kinds of entry."""

from datetime import timedelta
from functools import partial
from importlib import import_module

from flask import Blueprint, Flask

from fieldapp.core import codes, db
from fieldapp.core.access import guards
from fieldapp.core.config import FILES, Config
from fieldapp.journal.envelope import BATCH_BYTES
from fieldapp.ops.backups import scheduler, upgrade
from fieldapp.ops.server import monitor
from fieldapp.web import errors, headers, log_filter, proxies, request_priority, templating

# Every module with routes or kinds of entry in it.
MODULES = (
    *("web.assets", "web.api.views", "web.entries.templating", "web.entries.views"),
    *(
        "setup.settings.actions",
        "setup.settings.views",
        "setup.staffing.actions",
        "setup.staffing.views",
        "setup.admin.views",
    ),
    *("tracking.teams.supervision.actions", "tracking.teams.supervision.views"),
    *(
        "field.checkin.actions",
        "field.checkin.actions_recorder",
        "field.checkin.actions_merge",
        "field.checkin.views",
        "field.checkin.views_recorder",
    ),
    "field.checkin.views_kiosk",
    *(
        "field.activity.actions",
        "field.activity.views",
        "field.ratings.actions",
        "field.ratings.views",
    ),
    *(
        "field.demob.actions",
        "field.demob.actions_release",
        "field.demob.actions_sign_off",
        "field.demob.views",
    ),
    *("setup.sync_health.actions", "setup.sync_health.views"),
    *(
        "tracking.board.actions",
        "tracking.board.views",
        "tracking.teams.actions",
        "tracking.teams.actions_leaders",
        "tracking.teams.views",
    ),
    *(
        "field.hours.actions",
        "field.hours.views",
        "journal.bundles.actions",
        "tracking.passes.actions",
        "tracking.passes.views",
    ),
    *(
        "tracking.rollcall.actions",
        "tracking.rollcall.views",
        "tracking.orders.actions",
        "tracking.orders.views",
    ),
    *("tracking.vehicles.actions", "tracking.vehicles.views", "tracking.tcards.views"),
    *(
        "field.demob.inspections.actions",
        "field.demob.inspections.views",
        "field.demob.releases.actions",
        "field.demob.releases.views",
    ),
    *("desk.actions", "desk.views", "desk.views_attachments", "journal.deliveries.receipts"),
    *(
        "sections.planning.actions",
        "sections.planning.views",
        "sections.planning.my_assignment",
        "sections.planning.views_channels",
    ),
    *(
        "sections.messages.actions",
        "sections.messages.actions_requests",
        "sections.messages.views",
        "sections.afteraction.views",
    ),
    *(
        "site.home.views",
        "site.home.views_pad",
        "site.home.views_install",
        "site.practice.views",
        "site.exports.views",
    ),
)


def create_app(config: Config) -> Flask:
    """Open and migrate the database, and build the app that serves it."""
    upgrade.open_data(config)
    app = Flask("fieldapp", static_folder=None, template_folder=FILES / "templates")
    app.config.update(
        FIELDAPP=config,
        SESSION_COOKIE_NAME="fieldapp_admin",
        SESSION_COOKIE_SAMESITE="Lax",
        PERMANENT_SESSION_LIFETIME=timedelta(days=30),
        SESSION_REFRESH_EACH_REQUEST=False,
        WTF_CSRF_TIME_LIMIT=None,
        MAX_CONTENT_LENGTH=BATCH_BYTES,
        MAX_FORM_MEMORY_SIZE=BATCH_BYTES,
    )
    _renew_secret(app)
    for part in (
        proxies,
        request_priority,
        guards,
        templating,
        headers,
        errors,
        log_filter,
        scheduler,
        monitor,
    ):
        part.install(app)
    for name in MODULES:
        module = import_module(f"fieldapp.{name}")
        for routes in vars(module).values():
            if type(routes) is Blueprint:
                app.register_blueprint(routes)
    app.extensions["watch"].chores += [app.extensions["orders"].tidy, partial(_renew_secret, app)]
    return app


def _renew_secret(app: Flask) -> None:
    """A backup restored into an empty shared database brings its own, under running servers."""
    if db.secret() != db.secret.__wrapped__():
        db.secret.cache_clear()
    app.secret_key = codes.derive("flask", length=32)
