"""Receiving a file from an ordinary online form."""

from flask import request
from werkzeug.exceptions import RequestEntityTooLarge

from fieldapp.forms import clean
from fieldapp.web.entries.templating import check_form_token

# Room for the rest of the form that a file comes in.
_FORM_OVERHEAD_BYTES = 50_000


class Missing(Exception):
    """No usable file came, because none was chosen or it was too big."""

    def __init__(self, message: str, status: int) -> None:
        super().__init__(message)
        self.status = status


def read_upload(limit: int, too_big: str) -> tuple[str, bytes]:
    """Return the name and content of the upload in the field "file", after checking the token.

    Call this before anything else reads the form, because it raises the limit on the request's
    size.
    """
    request.max_content_length = limit + _FORM_OVERHEAD_BYTES
    try:
        file = request.files.get("file")
    except RequestEntityTooLarge:
        raise Missing(too_big, 413) from None
    check_form_token()
    if not file:
        raise Missing("Choose a file", 422)
    if len(data := file.read()) > limit:
        raise Missing(too_big, 413)
    return clean(file.filename or "")[:200], data
