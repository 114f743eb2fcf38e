"""Keeps tokens, codes and everyday network trouble out of the operator’s log."""

import logging
import re
import ssl

from flask import Flask
from flask.logging import default_handler

_SECRET = re.compile(
    r"(/(?:c|join|setup|practice/\w+)/|\bcode=|Bearer )[^\s'\"]+"
    r"|\b[rsp]\.[\w-]+\.[\w-]+\.\w{26}\b"
)


def install(app: Flask) -> None:
    app.logger.addHandler(default_handler)
    default_handler.addFilter(_redact)
    for name in ("gunicorn.error", "fieldapp.ops.server.cheroot_server"):
        logging.getLogger(name).addFilter(_is_news)
        logging.getLogger(name).addFilter(_redact)


def _is_news(record: logging.LogRecord) -> bool:
    """A phone that goes silent, or does not trust the certificate yet, is no fault of ours."""
    error = record.exc_info[1] if record.exc_info else None
    on_the_wire = isinstance(error, TimeoutError | ConnectionError | ssl.SSLError)
    return not (on_the_wire or "[SSL" in record.getMessage())


def _redact(record: logging.LogRecord) -> bool:
    whole = logging.Formatter().format(record)
    record.msg = _SECRET.sub(lambda found: f"{found[1] or ''}[hidden]", whole)
    record.args = record.exc_info = record.exc_text = record.stack_info = None
    return True
