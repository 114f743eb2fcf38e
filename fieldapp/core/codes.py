"""Unguessable codes. Those derived from the server's secret come out the same after a restore."""

import hmac
import secrets

from fieldapp.core.db import secret

# Crockford's base 32: no I, L, O or U, so a code survives being read off a poster.
_ALPHABET = "0123456789abcdefghjkmnpqrstvwxyz"
_AS_TYPED = str.maketrans("ilo", "110", "- ")


def random_code(length: int) -> str:
    return "".join(secrets.choice(_ALPHABET) for _ in range(length))


def key(*parts: str) -> bytes:
    return hmac.digest(secret(), "\n".join(parts).encode(), "sha256")


def derive(*parts: str, length: int = 26) -> str:
    return "".join(_ALPHABET[byte % 32] for byte in key(*parts)[:length])


def same(given: str, expected: str) -> bool:
    return hmac.compare_digest(given.encode(errors="replace"), expected.encode())


def tidy(typed: str) -> str:
    """Forgive case, spaces, hyphens and look-alike letters."""
    return typed.strip().lower().translate(_AS_TYPED)
