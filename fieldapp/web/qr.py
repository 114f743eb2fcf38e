"""Drawing QR codes, and building the public URLs that go in them."""

from itertools import groupby
from urllib.parse import urlsplit

import qrcode
from flask import current_app, request
from qrcode.constants import ERROR_CORRECT_L, ERROR_CORRECT_M

from fieldapp.core.config import Config

_THIS_COMPUTER = {"localhost", "127.0.0.1", "::1"}


def public_url(path: str) -> str:
    """Return the full URL of `path` at an address that another person's phone can open."""
    config: Config = current_app.config["FIELDAPP"]
    here = request.host_url.rstrip("/")
    local = urlsplit(here).hostname in _THIS_COMPUTER
    return (config.url or (local and config.lan_url) or here) + path


def offline_url(path: str) -> str:
    """Return the `public_url` of a kept page, in a form that opens on a phone out of range.

    Over plain HTTP that is its address in the pad. See static/js/open-kept.js.
    """
    site = urlsplit(public_url(""))
    is_secure = site.scheme == "https" or site.hostname in _THIS_COMPUTER
    return public_url(path if is_secure else f"/pad#{path}")


def modules(text: str, *, on_paper: bool = True) -> list[list[bool]]:
    """Return a QR code as rows of squares, with True for dark.

    A screen does not get creased or muddy, so its code has less error correction and bigger
    squares.
    """
    code = qrcode.QRCode(
        border=4, error_correction=ERROR_CORRECT_M if on_paper else ERROR_CORRECT_L
    )
    code.add_data(text)
    return code.get_matrix()


def qr_path(text: str, *, on_paper: bool = False) -> tuple[int, str]:
    """Return a QR code's size and an SVG path of its dark runs, which is smaller than squares."""
    rows = modules(text, on_paper=on_paper)
    path = []
    for y, row in enumerate(rows):
        runs = [(dark, len(list(run))) for dark, run in groupby(row)]
        # Relative steps repeat, so they compress far better than absolute positions would.
        steps = (f"h{length}" if dark else f"m{length} 0" for dark, length in runs[:-1])
        path.append(f"M0 {y}.5{''.join(steps)}" if runs[1:] else "")
    return len(rows), "".join(path)


def svg(text: str) -> str:
    """Return a QR code as an SVG for print. Rows overlap slightly, so that no seams show."""
    size, runs = qr_path(text, on_paper=True)
    frame = f'xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {size} {size}"'
    return f'<svg {frame}><path d="{runs}" stroke="#000" stroke-width="1.02"/></svg>'


def for_terminal(text: str) -> str:
    """Return a QR code as text, two rows to a line, black on white in any terminal's colours."""
    rows = modules(text)
    rows.append([False] * len(rows))
    lines = [
        "".join(" ▀▄█"[top + 2 * bottom] for top, bottom in zip(upper, lower, strict=True))
        for upper, lower in zip(rows[::2], rows[1::2], strict=True)
    ]
    return "\n".join(f"\x1b[30;107m{line}\x1b[0m" for line in lines)
