"""One clear message for each way a request can fail: JSON under /api/, a page elsewhere."""

import peewee
from flask import Flask, g, render_template, request
from flask.typing import ResponseReturnValue
from werkzeug.exceptions import HTTPException, ServiceUnavailable

from fieldapp.core import db
from fieldapp.web import deleted_incidents

_TITLES = {
    401: "You are not signed in",
    403: "This is not open to you",
    404: "Nothing is here",
    410: "This is no longer in use",
    413: "That is too large",
    429: "Too many tries",
    500: "The server failed",
    503: "The server cannot save just now",
}
# These replace Werkzeug's default descriptions.
_PLAIN_MESSAGES = {
    404: "Check the address, or scan the code again.",
    413: "Send 2 MB or less at a time.",
    500: "Nothing that was saved is lost. Try again in a moment.",
}


def install(app: Flask) -> None:
    @app.errorhandler(HTTPException)
    def explain(error: HTTPException) -> ResponseReturnValue:
        if deleted := deleted_incidents.answer(error):
            return deleted
        status = error.code or 500
        is_default = error.description == type(error).description
        message = (
            _PLAIN_MESSAGES.get(status, error.description) if is_default else error.description
        )
        headers = [(name, value) for name, value in error.get_headers() if name != "Content-Type"]
        if request.path.startswith("/api/"):
            return {"error": message}, status, headers
        if status >= 500:
            # A member's error page reads the database, which may be what failed, so show a
            # stranger's.
            g.pop("actor", None)
            g.pop("revoked", None)
        title = _TITLES.get(status, "That did not work")
        page = render_template("web/error.html", status=status, title=title, message=message)
        return page, status, headers

    @app.errorhandler(db.Busy)
    def come_back(_error: db.Busy) -> ResponseReturnValue:
        message = "The server is importing a big file. Nothing is lost. Try again shortly."
        return explain(ServiceUnavailable(message, retry_after=5))

    @app.errorhandler(peewee.InterfaceError)
    @app.errorhandler(peewee.OperationalError)
    def database_down(error: peewee.PeeweeException) -> ResponseReturnValue:
        # Log the first error of the chain. A full disk ends the transaction, and the rollback that
        # then fails would hide the cause.
        root_cause: BaseException = error
        while root_cause.__context__:
            root_cause = root_cause.__context__
        app.logger.error("The database cannot be used: %s", root_cause)
        cause = "database is out of reach" if db.is_shared() else "disk is full or failing"
        if "locked" in str(error) or "lock timeout" in str(error):
            cause = "database is busy or locked"
        message = f"The server’s {cause}. Nothing is lost. If it lasts, tell whoever runs it."
        return explain(ServiceUnavailable(message, retry_after=5))
