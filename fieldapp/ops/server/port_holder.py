"""Finds out whether a port that is in use is held by a fieldapp server with the same data."""

import http.client
import os
import ssl
from contextlib import closing, suppress
from email.message import Message
from urllib.parse import quote, unquote

from flask import Flask, Response, request

from fieldapp.core import codes, db
from fieldapp.ops.server import addresses

_QUESTION, _ANSWER = "Fieldapp-Same-Data", "Fieldapp-Running"
_WAIT_SECONDS = 2


def answer_questions(app: Flask) -> None:
    """Have the app tell a second server on the same data its process id and its address."""
    process_id = os.getpid()

    @app.after_request
    def answer(response: Response) -> Response:
        asked = request.path == "/healthz" and request.headers.get(_QUESTION)
        if asked and response.status_code == 200 and codes.is_same_code(asked, _data_code()):
            address = app.extensions["monitor"].address or request.host_url.rstrip("/")
            response.headers[_ANSWER] = f"{process_id} {quote(address)}"
        return response


def describe(host: str, port: int, *, tls: bool) -> str:
    """Say what holds the port, if it is a fieldapp server. Otherwise return ""."""
    # The other server may have been started with other options, so both schemes are tried.
    for use_tls in (tls, not tls):
        with suppress(OSError, http.client.HTTPException):
            headers = _ask(addresses.from_this_computer(host), port, use_tls)
            if _ANSWER in headers:
                process_id, _, address = headers[_ANSWER].partition(" ")
                return (
                    f"fieldapp is already running with this data, at {unquote(address)}\n"
                    f"Go on using it. To restart it, first end its process, {process_id}."
                )
            if "Fieldapp-Version" in headers:
                return (
                    "another fieldapp server is there, with other data or from an earlier "
                    "release. Stop it, then start this one again."
                )
    return ""


def _ask(host: str, port: int, use_tls: bool) -> Message:
    connection = http.client.HTTPConnection(host, port, timeout=_WAIT_SECONDS)
    if use_tls:
        # The certificate names the address that phones use, and the answer only shapes a message.
        context = ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT)
        context.check_hostname, context.verify_mode = False, ssl.CERT_NONE
        connection = http.client.HTTPSConnection(host, port, timeout=_WAIT_SECONDS, context=context)
    with closing(connection):
        connection.request("GET", "/healthz", headers={_QUESTION: _data_code()})
        return connection.getresponse().headers


def _data_code() -> str:
    """Return a code that only this database gives. A restored copy has another epoch."""
    return codes.derive("same data", db.epoch())
