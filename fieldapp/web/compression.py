"""Compression. Browsers take Brotli over HTTPS, which is where pages are fetched ahead."""

import gzip
from functools import lru_cache

import brotli
from flask import Response, request

_WORTH_IT = 500
# The biggest pages are mostly ids, which no effort makes much smaller.
_BIG = 200_000
# For a file that is packed once, for a page, and for a big page.
_EFFORT = {"br": (11, 5, 2), "gzip": (9, 6, 2)}


def compressed(response: Response, *, lasting: bool) -> Response:
    if not response.cache_control.no_store:
        response.headers.add("Vary", "Accept-Encoding")
    body = response.get_data()
    if len(body) <= _WORTH_IT or response.status_code == 304 or response.mimetype == "image/png":
        return response
    if method := next((name for name in _EFFORT if request.accept_encodings[name]), None):
        once, usual, least = _EFFORT[method]
        effort = usual if len(body) < _BIG else least
        response.set_data(_kept(body, method, once) if lasting else _pack(body, method, effort))
        response.content_encoding = method
    return response


def _pack(body: bytes, method: str, effort: int) -> bytes:
    if method == "gzip":
        return gzip.compress(body, compresslevel=effort)
    return bytes(brotli.compress(body, quality=effort, lgwin=18))


_kept = lru_cache(maxsize=64)(_pack)
