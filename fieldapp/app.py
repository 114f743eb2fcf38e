"""Assembles the Flask app from the features, which register themselves (see web/features.py)."""

from datetime import timedelta
from functools import partial

from flask import Flask

from fieldapp.core import codes, db, old_names
from fieldapp.core.access import guards
from fieldapp.core.config import FILES, Config
from fieldapp.core.db import scrubbing
from fieldapp.journal.envelope import BATCH_BYTES
from fieldapp.ops.backups import scheduler, upgrade
from fieldapp.ops.server import monitor, poster_address
from fieldapp.site.deletion.actions import Cleaner
from fieldapp.web import (
    errors,
    features,
    headers,
    log_filter,
    proxies,
    request_priority,
    templating,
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
        poster_address,
    ):
        part.install(app)
    old_names.add_to_templates(app.jinja_env)
    for feature in features.load():
        for routes in feature.routes:
            app.register_blueprint(routes)
    app.teardown_request(lambda _error: scrubbing.try_if_just_requested())
    app.extensions["monitor"].periodic_tasks += [
        app.extensions["export_jobs"].delete_expired,
        app.extensions["export_jobs"].delete_orphans,
        partial(_renew_secret, app),
        Cleaner(),
    ]
    return app


def _renew_secret(app: Flask) -> None:
    """A backup restored into an empty shared database brings its own, under running servers."""
    if db.secret() != db.secret.__wrapped__():
        db.secret.cache_clear()
    app.secret_key = codes.derive("flask", length=32)
