"""Assembles the Flask app. Importing a feature's rules registers its kinds of entry."""

from datetime import timedelta
from functools import partial
from importlib import import_module

from flask import Blueprint, Flask

from fieldapp import codes, db
from fieldapp.access import guards
from fieldapp.config import FILES, Config
from fieldapp.exchange import keeper, upgrade
from fieldapp.journal.envelope import BATCH_BYTES
from fieldapp.serving import watch
from fieldapp.web import errors, headers, logs, proxies, queueing, templating

# Every module with routes or kinds of entry in it.
MODULES = (
    *("web.assets", "journal.api", "journal.showing", "journal.views"),
    *("settings.actions", "settings.views", "staffing.actions", "staffing.views", "admin.views"),
    *("resources.actions", "resources.views"),
    *("checkin.actions", "checkin.recorder", "checkin.merging", "checkin.views", "checkin.desk"),
    "checkin.kiosk",
    *("activity.actions", "activity.views", "ratings.actions", "ratings.views"),
    *("demob.actions", "demob.ending", "demob.signing", "demob.views"),
    *("review.actions", "review.views"),
    *("board.actions", "board.views", "teams.actions", "teams.leading", "teams.views"),
    *("hours.actions", "hours.views", "carrying.actions", "passes.actions", "passes.views"),
    *("rollcall.actions", "rollcall.views", "ordering.actions", "ordering.views"),
    *("vehicles.actions", "vehicles.views", "tcards.views"),
    *("demob.inspections.actions", "demob.inspections.views", "releases.actions", "releases.views"),
    *("desk.actions", "desk.views", "desk.attaching", "deliveries.receipts"),
    *("planning.actions", "planning.views", "planning.pocket", "planning.importing"),
    *("messages.actions", "messages.requesting", "messages.views", "afteraction.views"),
    *("home.views", "home.pad", "home.installing", "practice.views", "exchange.views"),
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
    for part in (proxies, queueing, guards, templating, headers, errors, logs, keeper, watch):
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
