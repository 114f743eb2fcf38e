"""Renders a page of the app in the course of another request, for the same reader."""

from flask import current_app, request
from werkzeug.test import Client, TestResponse

# A nested request has this key in its WSGI environment.
_MARK = "fieldapp.nested"
_PASSED_ON = ("Authorization", "Cookie")


def get(path: str) -> TestResponse:
    """Return what a background GET of `path` gives. It goes through the page's own guard."""
    headers = {name: request.headers[name] for name in _PASSED_ON if name in request.headers}
    # A context of its own keeps the page from sharing `g` with the request around it.
    with current_app.app_context():
        return Client(current_app.wsgi_app, use_cookies=False).get(
            path,
            base_url=request.url_root,
            headers={**headers, "Fieldapp-Worker": "1"},
            environ_overrides={_MARK: True},
        )


def is_nested() -> bool:
    return _MARK in request.environ
