"""Behind a proxy: whose word to take for the address, and when cookies are for HTTPS only."""

from flask import Flask, Request
from flask.sessions import SecureCookieSession, SecureCookieSessionInterface
from werkzeug.middleware.proxy_fix import ProxyFix

from fieldapp.core.access.sessions import is_secure


class _Sessions(SecureCookieSessionInterface):
    def open_session(self, app: Flask, request: Request) -> SecureCookieSession | None:
        # Sync sends no cookie, and need not wait for a serializer to be built.
        signed = "HTTP_COOKIE" in request.environ
        return super().open_session(app, request) if signed else self.session_class()

    def get_cookie_secure(self, app: Flask) -> bool:
        return is_secure()


def install(app: Flask) -> None:
    app.session_interface = _Sessions()
    config = app.config["FIELDAPP"]
    if config.behind_proxy:
        # Each is the last value, which the nearest proxy wrote. No client's address is ever used.
        trusting = ProxyFix(app.wsgi_app, x_for=0, x_proto=1, x_host=0 if config.url else 1)
        app.wsgi_app = trusting  # type: ignore[method-assign]
