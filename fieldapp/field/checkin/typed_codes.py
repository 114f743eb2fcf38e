"""Works out where a code that was typed, or a link that was pasted or scanned, leads."""

import re

from fieldapp.core import codes
from fieldapp.setup.staffing.models import Invitation

# The path of each link that the server makes, wherever it stands in the text. What comes before it
# is ignored, because the server may go by several addresses. Messages can add marks after it.
_LINK = re.compile(
    r"/(?:c/[\w-]+(?:/kiosk)?|(?:join|setup)/\w+|practice/\w+/\w+|i/[\w-]+/[\w./-]*(?<![.]))"
    r"(?:#[\w%&=+.:-]*)?",
    re.ASCII,
)
# The server's own address, as its terminal shows it in a QR code.
_BARE_ADDRESS = re.compile(r"https?://[^/\s]+/?", re.IGNORECASE)


def path_for(typed: str) -> str | None:
    """Return the path on this server that the text stands for, or None if it cannot be one."""
    if link := _LINK.search(typed):
        return link[0]
    if _BARE_ADDRESS.fullmatch(typed.strip()):
        return "/"
    code = codes.normalize_code(typed.strip().rstrip("/.").rpartition("/")[2])
    if not (code.isascii() and code.isalnum()):
        return None
    is_invitation = Invitation.select().where(Invitation.code == code).exists()
    return f"/join/{code}" if is_invitation else f"/c/{code}"
