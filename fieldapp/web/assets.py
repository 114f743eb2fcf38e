"""Static files, under an address that changes with their content so they can be cached for good.

Scripts and the stylesheet are served from static/dist/, which `make assets` builds from their
sources. Vendored libraries and icons are served as they are.
"""

import hashlib
from functools import cache
from pathlib import PurePosixPath

from fieldapp.core.config import FILES

_TYPES = {
    ".css": "text/css",
    ".js": "text/javascript",
    ".png": "image/png",
    ".svg": "image/svg+xml",
}
_MAIN = "js/main.js"
_OUTDATED = "js/outdated.js"
_FOR_EVERY_PAGE = (_MAIN, "vendor/htmx.js")
_PADS_OWN = ("js/open-kept.js", "js/log-pad.js", "js/pad-keeper.js", "js/keeping.js")
_FOR_THE_PAD = (
    "css/app.css",
    *_PADS_OWN,
    "js/hand-over.js",
    "js/seal.js",
    "js/qr-codes.js",
    "vendor/noble-ciphers.js",
    "vendor/uqr.js",
)
# No page that the service worker keeps loads these, and a phone with no worker gets the pad's files
# along with the pad. idb is built into main.js, and is served on its own only for pages from the
# first release.
_NEED_SIGNAL = ("js/board.js", "js/leftovers.js", "js/other-incidents.js")
_NOT_NEEDED_OFFLINE = (*_PADS_OWN, *_NEED_SIGNAL, "sw.js", _OUTDATED, "vendor/idb.js")


@cache
def _files() -> dict[str, bytes]:
    """Every file that is served, by the part of its address that follows the version."""
    static = FILES / "static"
    folders = {"": static / "dist", "icons/": static / "icons", "vendor/": static / "vendor"}
    found = {
        prefix + path.relative_to(folder).as_posix(): path
        for prefix, folder in folders.items()
        for path in folder.rglob("*")
        if path.suffix in _TYPES
    }
    return {name: found[name].read_bytes() for name in sorted(found)}


@cache
def version() -> str:
    digest = hashlib.sha256()
    for name, content in _files().items():
        digest.update(name.encode() + content)
    return digest.hexdigest()[:10]


def asset(name: str) -> str:
    return f"/static/{version()}/{name}"


def modules() -> list[str]:
    """Every page's scripts, named up front so that a slow link fetches them side by side."""
    return [asset(name) for name in _FOR_EVERY_PAGE]


def needed_by_the_pad() -> list[str]:
    return [asset(name) for name in (*_FOR_EVERY_PAGE, *_FOR_THE_PAD)]


def needed_offline() -> list[str]:
    names = (name for name in _files() if name not in _NOT_NEEDED_OFFLINE)
    return [asset(name) for name in names if not name.endswith(".png")]


def find(name: str, *, is_current: bool = True) -> tuple[bytes, str] | None:
    """Return a file's content and media type. `is_current` is false for another release's page."""
    # An on-demand module works only with the main.js that it was built with. A page from another
    # release has its own main.js, so it is sent a script that reloads the page instead.
    if not is_current and name.startswith("js/") and name != _MAIN:
        name = _OUTDATED
    return (_files()[name], _TYPES[PurePosixPath(name).suffix]) if name in _files() else None
