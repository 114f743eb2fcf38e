"""Unguessable codes and keys.

A code derived from the server's secret comes out the same after a restore.
"""

import hmac
import secrets

from fieldapp.core.db import secret

# Crockford's base 32: no I, L, O or U, so a code survives being read off a poster.
_ALPHABET = "0123456789abcdefghjkmnpqrstvwxyz"
_TYPING_FIXES = str.maketrans("ilo", "110", "- ")


def random_code(length: int) -> str:
    return "".join(secrets.choice(_ALPHABET) for _ in range(length))


def key(*parts: str) -> bytes:
    """Return a 32-byte key derived from `parts` and the server's secret."""
    return hmac.digest(secret(), "\n".join(parts).encode(), "sha256")


def derive(*parts: str, length: int = 26) -> str:
    """Return a code of up to 32 characters, derived from `parts` and the server's secret."""
    return "".join(_ALPHABET[byte % 32] for byte in key(*parts)[:length])


def is_same_code(given: str, expected: str) -> bool:
    """Compare two codes in constant time, so that timing gives nothing away."""
    return hmac.compare_digest(given.encode(errors="replace"), expected.encode())


def normalize_code(typed: str) -> str:
    """Normalize a typed code, forgiving case, spaces, hyphens and look-alike letters."""
    return typed.strip().lower().translate(_TYPING_FIXES)
