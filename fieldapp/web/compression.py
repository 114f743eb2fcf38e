"""Compressing responses with Brotli or gzip.

Browsers accept Brotli over HTTPS, which is where the service worker prefetches pages.
"""

import gzip
from functools import lru_cache

import brotli
from flask import Response, request

_MIN_BYTES = 500
# The biggest pages are mostly ids, which a higher level makes hardly any smaller.
_BIG_PAGE_BYTES = 200_000
# By encoding, in order of preference: the levels for a static file, a page, and a big page.
_LEVELS = {"br": (11, 5, 2), "gzip": (9, 6, 2)}


def compress_response(response: Response, *, static: bool) -> Response:
    """Compress the body if the client accepts that. A `static` file's result is cached."""
    if not response.cache_control.no_store:
        response.headers.add("Vary", "Accept-Encoding")
    body = response.get_data()
    if len(body) <= _MIN_BYTES or response.status_code == 304 or response.mimetype == "image/png":
        return response
    if method := next((name for name in _LEVELS if request.accept_encodings[name]), None):
        for_static, for_page, for_big_page = _LEVELS[method]
        level = for_page if len(body) < _BIG_PAGE_BYTES else for_big_page
        response.set_data(
            _compress_cached(body, method, for_static) if static else _compress(body, method, level)
        )
        response.content_encoding = method
    return response


def _compress(body: bytes, method: str, level: int) -> bytes:
    if method == "gzip":
        return gzip.compress(body, compresslevel=level)
    return bytes(brotli.compress(body, quality=level, lgwin=18))


_compress_cached = lru_cache(maxsize=64)(_compress)
