"""Running behind a proxy: which forwarded headers to trust, and when cookies are HTTPS-only."""

from flask import Flask, Request
from flask.sessions import SecureCookieSession, SecureCookieSessionInterface
from werkzeug.middleware.proxy_fix import ProxyFix

from fieldapp.core.access.sessions import cookie_name, is_secure


class _Sessions(SecureCookieSessionInterface):
    def open_session(self, app: Flask, request: Request) -> SecureCookieSession | None:
        # Sync sends no cookie, so skip the slow step of building the session's serializer.
        has_cookie = "HTTP_COOKIE" in request.environ
        return super().open_session(app, request) if has_cookie else self.session_class()

    def get_cookie_name(self, app: Flask) -> str:
        return cookie_name(super().get_cookie_name(app))

    def get_cookie_secure(self, app: Flask) -> bool:
        return is_secure()


def install(app: Flask) -> None:
    app.session_interface = _Sessions()
    config = app.config["FIELDAPP"]
    if config.behind_proxy:
        # Trust only the last value of each header, which the nearest proxy wrote. The forwarded
        # host is needed only if no URL is configured, and the client's address is never used.
        proxy_fix = ProxyFix(app.wsgi_app, x_for=0, x_proto=1, x_host=0 if config.url else 1)
        app.wsgi_app = proxy_fix  # type: ignore[method-assign]
