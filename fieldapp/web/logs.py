"""Keeps tokens and codes out of the log, where errors would otherwise quote their addresses."""

import logging
import re

from flask import Flask
from flask.logging import default_handler

_SECRET = re.compile(
    r"(/(?:c|join|setup|practice/\w+)/|\bcode=|Bearer )[^\s'\"]+"
    r"|\b[rsp]\.[\w-]+\.[\w-]+\.\w{26}\b"
)


def install(app: Flask) -> None:
    app.logger.addHandler(default_handler)
    default_handler.addFilter(_redact)
    logging.getLogger("gunicorn.error").addFilter(_redact)


def _redact(record: logging.LogRecord) -> bool:
    whole = logging.Formatter().format(record)
    record.msg = _SECRET.sub(lambda found: f"{found[1] or ''}[hidden]", whole)
    record.args = record.exc_info = record.exc_text = record.stack_info = None
    return True
