"""Static files, under an address that changes with their content so they can be cached for good."""

import hashlib
import re
from functools import cache
from pathlib import PurePosixPath

from flask import Blueprint, Response, abort

from fieldapp.core.access.guards import public
from fieldapp.core.config import FILES
from fieldapp.web import scripts

_TYPES = {
    ".css": "text/css",
    ".js": "text/javascript",
    ".png": "image/png",
    ".svg": "image/svg+xml",
}
_STYLES = "css/app.css"
_WRITTEN_OUT = ("sw.js", "vendor/idb.js")
# The service worker keeps no page that uses these.
_NOT_KEPT = ("sw.js", "js/board.js", "js/notepad.js")
_FOR_EVERY_PAGE = (scripts.MAIN, "vendor/htmx.js", "vendor/idb.js")
_FOR_THE_PAD = (
    *(_STYLES, "js/notepad.js", "js/handing.js", "js/seal.js", "js/codes.js"),
    *("vendor/noble-ciphers.js", "vendor/uqr.js"),
)

routes = Blueprint("assets", __name__)


@cache
def _files() -> dict[str, bytes]:
    root = FILES / "static"
    found = sorted(path for path in root.rglob("*") if path.suffix in _TYPES)
    files = {path.relative_to(root).as_posix(): path.read_bytes() for path in found}
    sources = {name: files.pop(name).decode() for name in list(files) if name.startswith("js/")}
    texts = scripts.linked({name: text.replace("\r", "") for name, text in sources.items()})
    texts |= {name: scripts.bare(files[name].decode()) for name in _WRITTEN_OUT}
    texts[_STYLES] = _squeezed(files[_STYLES].decode())
    return files | {name: text.encode() for name, text in texts.items()}


def _squeezed(css: str) -> str:
    bare = re.sub(r"/\*.*?\*/", "", css, flags=re.DOTALL)
    return re.sub(r"\s*([{};])\s*", r"\1", bare).replace(": ", ":").replace(";}", "}")


@cache
def version() -> str:
    digest = hashlib.sha256()
    for name, content in _files().items():
        digest.update(name.encode() + content)
    return digest.hexdigest()[:10]


@routes.app_template_global()
def asset(name: str) -> str:
    return f"/static/{version()}/{name}"


@routes.app_template_global()
def modules() -> list[str]:
    """Every page's scripts, named up front so that a slow link fetches them side by side."""
    return [asset(name) for name in _FOR_EVERY_PAGE]


def needed_by_the_pad() -> list[str]:
    return [asset(name) for name in (*_FOR_EVERY_PAGE, *_FOR_THE_PAD)]


def needed_offline() -> list[str]:
    return [asset(name) for name in _files() if name not in _NOT_KEPT and not name.endswith(".png")]


@routes.get("/static/<wanted>/<path:name>")
@public
def file(wanted: str, name: str) -> Response:
    if name not in _files():
        abort(404)
    response = Response(_files()[name], mimetype=_TYPES[PurePosixPath(name).suffix])
    # A tab from before an update still gets a working file, but must not keep it.
    lasting = wanted == version()
    response.headers["Cache-Control"] = "max-age=31536000, immutable" if lasting else "no-store"
    return response


@routes.get("/sw.js")
@public
def worker() -> Response:
    response = Response(_files()["sw.js"], mimetype="text/javascript")
    response.headers["Cache-Control"] = "no-cache"
    return response
