"""Keeps tokens, codes and everyday network trouble out of the operator’s log."""

import logging
import re
import ssl

from flask import Flask
from flask.logging import default_handler

_SECRET = re.compile(
    r"(/(?:c|team|join|setup|practice/\w+)/|\bcode=|Bearer )[^\s'\"]+"
    r"|\b[rsp]\.[\w-]+\.[\w-]+\.\w{26}\b"
)


def install(app: Flask) -> None:
    app.logger.addHandler(default_handler)
    default_handler.addFilter(_redact)
    for name in ("gunicorn.error", "fieldapp.ops.server.cheroot_server"):
        logging.getLogger(name).addFilter(_is_worth_logging)
        logging.getLogger(name).addFilter(_redact)


def _is_worth_logging(record: logging.LogRecord) -> bool:
    """Drop errors from a phone that went silent or does not trust the certificate yet."""
    error = record.exc_info[1] if record.exc_info else None
    is_network_error = isinstance(error, TimeoutError | ConnectionError | ssl.SSLError)
    return not (is_network_error or "[SSL" in record.getMessage())


def _redact(record: logging.LogRecord) -> bool:
    """Hide secrets in a record, including its traceback, which becomes part of its message."""
    formatted = logging.Formatter().format(record)
    record.msg = _SECRET.sub(lambda found: f"{found[1] or ''}[hidden]", formatted)
    record.args = record.exc_info = record.exc_text = record.stack_info = None
    return True
