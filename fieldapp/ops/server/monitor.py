"""What the operator has to know about the server's address, certificate and clock."""

import json
import logging
import statistics
import threading
import time
from collections.abc import Callable
from datetime import datetime, timedelta
from urllib.parse import urlsplit

from flask import Flask

from fieldapp.core import clock, db
from fieldapp.core.access.models import Device
from fieldapp.core.config import Config
from fieldapp.journal.models import CLOCK_TOLERANCE
from fieldapp.ops.server import addresses
from fieldapp.ops.server.certificates import Certificate, as_address

_LOOK_SECONDS = 10
_NOTICE, _AFTER_A_MOVE, _LATELY = timedelta(days=30), timedelta(days=14), timedelta(hours=1)
_FEWEST_PHONES = 3

log = logging.getLogger(__name__)


class Monitor:
    def __init__(self, config: Config) -> None:
        # Such a server's own address is not the one that phones use.
        hidden = config.behind_proxy or config.database_url
        self.address = config.url or ("" if hidden else config.lan_url)
        self.host = urlsplit(self.address).hostname or ""
        self.certificate: Certificate | None = None
        # What else is done at each look.
        self.chores: list[Callable[[], None]] = []

    def warnings(self) -> dict[str, str]:
        found = {
            "moved": _moved(self.address),
            "lost": self._address_lost(),
            "certificate": self._certificate(),
            "clock": _clock(),
        }
        return {name: words for name, words in found.items() if words}

    def note_address(self) -> None:
        """Remember where it is served now, and each other address that phones were using."""
        if not self.address:
            return
        with db.writing_settings():
            known, now = _addresses(), clock.iso(clock.now())
            if known.get("address") != self.address:
                since = datetime.fromisoformat(known.get("since", now))
                if known and Device.select().where(Device.heard_at >= since).exists():
                    known |= {"earlier": known["address"], "left": now}
                value = json.dumps(known | {"address": self.address, "since": now})
                db.Setting.delete().where(db.Setting.name == "addresses").execute()
                db.Setting.create(name="addresses", value=value)

    def start(self) -> None:
        threading.Thread(target=self._run, name="watch", daemon=True).start()

    def _run(self) -> None:
        told: set[str] = set()
        while True:
            try:
                for chore in self.chores:
                    chore()
                now = self.warnings()
                for name in now.keys() - told:
                    log.warning("Warning: %s", now[name])
                told = set(now)
            except db.UNAVAILABLE as error:
                log.error("The database cannot be used: %s", error)
            except Exception:
                log.exception("The server could not check itself")
            finally:
                db.release_connection()
            time.sleep(_LOOK_SECONDS)

    def _address_lost(self) -> str:
        address = as_address(self.host)
        if not (address and address.is_private) or address.is_loopback or addresses.has(self.host):
            return ""
        return (
            f"Phones look for the server at {self.host}, which is not this computer’s address now. "
            "Join the camp’s Wi-Fi, and have the router give this computer that address."
        )

    def _certificate(self) -> str:
        if self.certificate is None:
            return ""
        ends, now = self.certificate.parsed.not_valid_after_utc, clock.now()
        if not self.certificate.covers(self.host):
            names = ", ".join(self.certificate.names)
            return f"The certificate is for {names}, so phones will refuse it at {self.host}."
        if ends - now > _NOTICE:
            return ""
        made = "Restarting after that makes a new one, which every phone has to trust."
        return (
            f"The certificate {'expires' if ends > now else 'expired'} on {ends:%Y-%m-%d}, and "
            f"phones cannot send past that. {made if self.certificate.authority else 'Renew it.'}"
        )


def _addresses() -> dict[str, str]:
    noted = db.Setting.get_or_none(db.Setting.name == "addresses")
    return json.loads(noted.value) if noted else {}


def _moved(address: str) -> str:
    known = _addresses()
    if not address or known.get("earlier", address) == address:
        return ""
    if clock.now() - datetime.fromisoformat(known["left"]) > _AFTER_A_MOVE:
        return ""
    return (
        f"The server’s address has changed from {known['earlier']} to {address}. Posters, and "
        "entries waiting on phones, still go to the old one. Change it back, or print new posters "
        "and have those phones hand their entries over."
    )


def _clock() -> str:
    now, tolerance = clock.now(), CLOCK_TOLERANCE.total_seconds()
    heard = Device.select().where(Device.heard_at.between(now - _LATELY, now))
    errors = [ahead for (ahead,) in db.stored(heard, Device.clock_ahead)]
    if len(errors) < _FEWEST_PHONES:
        return ""
    usual = statistics.median(errors)
    agreeing = sum(abs(each) > tolerance >= abs(each - usual) for each in errors)
    if agreeing * 2 <= len(errors):
        return ""
    minutes, way = round(abs(usual) / 60), "slow" if usual > 0 else "fast"
    return (
        f"{agreeing} of {len(errors)} phones say that the server’s clock is {minutes:,} minutes "
        f"{way}. Check its date, time and time zone."
    )


def install(app: Flask) -> None:
    app.jinja_env.globals["monitor"] = app.extensions["monitor"] = Monitor(app.config["FIELDAPP"])
