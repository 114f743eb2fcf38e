"""Notices the first request that another device makes to the server's address.

Until one comes, the address may be the wrong network's, or a firewall may be in the way. The
operator's own browser works either way, so it shows nothing.
"""

import json
from urllib.parse import urlsplit

from flask import request

from fieldapp.core import db
from fieldapp.ops.server import addresses
from fieldapp.ops.server.certificates import parse_ip

_REACHED = "reached addresses"


class FirstContact:
    def __init__(self) -> None:
        # The addresses that have been reached since the server started.
        self._reached: set[str] = set()

    def note_request(self, address: str) -> None:
        """Note the current request. This does not touch the database, so that sync never waits."""
        client = None if address in self._reached else parse_ip(request.remote_addr or "")
        if not client or client.is_loopback:
            return
        host = urlsplit(address).netloc.removesuffix(":80").removesuffix(":443")
        if request.host == host and not addresses.is_own_address(str(client)):
            self._reached = self._reached | {address}

    def store(self) -> None:
        if self._reached and not self._reached <= reached_addresses():
            with db.writing_settings():
                db.Setting.write(_REACHED, json.dumps(sorted(reached_addresses() | self._reached)))

    def has_reached(self, address: str) -> bool:
        return address in self._reached or address in reached_addresses()


def reached_addresses() -> set[str]:
    """Return the addresses that another device is on record as having reached."""
    return set(json.loads(db.Setting.read(_REACHED) or "[]"))
