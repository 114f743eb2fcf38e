"""Warns the operator about the server's address, certificate and clock.

The monitor's thread also runs the server's other periodic tasks.
"""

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
from fieldapp.ops.server.certificates import Certificate, parse_ip
from fieldapp.ops.server.first_contact import FirstContact, reached_addresses

_POLL_SECONDS = 10
# How long before the certificate expires to start warning. A short-lived certificate gets a third
# of its life instead, which is when it is usually renewed.
_EXPIRY_NOTICE = timedelta(days=30)
# How long an address may go unreached before that is a warning, and not only a note.
_CONTACT_PATIENCE = timedelta(minutes=10)
# How long after the address has changed to go on warning.
_MOVE_NOTICE = timedelta(days=14)
# The server's clock is compared with those of phones heard from this recently, if there are enough.
_RECENT = timedelta(hours=1)
_MIN_PHONES = 3

log = logging.getLogger(__name__)


class Monitor:
    def __init__(self, config: Config) -> None:
        # Behind a proxy, or on a host with PostgreSQL, phones do not use the server's own address.
        hidden = config.behind_proxy or config.database_url
        self.address = config.url or ("" if hidden else config.lan_url)
        self.host = urlsplit(self.address).hostname or ""
        self.certificate: Certificate | None = None
        self.first_contact = FirstContact()
        self._behind_proxy = config.behind_proxy
        # Functions that the monitor's thread calls before each check.
        self.periodic_tasks: list[Callable[[], None]] = [self.first_contact.store]

    def warnings(self) -> dict[str, str]:
        """Return the text of each current warning, by a short name."""
        found = {
            "moved": _moved_warning(self.address),
            "lost": self._lost_address_warning(),
            "unreached": self.contact_advice() if self.is_contact_overdue() else "",
            "certificate": self._certificate_warning(),
            "clock": _clock_warning(),
        }
        return {name: words for name, words in found.items() if words}

    def contact_advice(self) -> str:
        """Return what to check if no phone has ever reached the server's address, or else ""."""
        if not self._sees_phones_directly() or self.first_contact.has_reached(self.address):
            return ""
        return (
            f"No phone has reached {self.address} yet. Open it on a phone. If it does not open, "
            "check that the phone is on the same network, that this computer’s firewall lets "
            "Python in, and that the administrator’s page has the right address."
        )

    def _sees_phones_directly(self) -> bool:
        """At a name or a public address, a proxy may stand in front unless we serve the HTTPS."""
        ip = parse_ip(self.host)
        if self._behind_proxy or self.host == "localhost" or (ip and ip.is_loopback):
            return False
        return bool(self.certificate or (ip and ip.is_private))

    def is_contact_overdue(self) -> bool:
        # At a name, the note never becomes a warning, because a tunnel may be hiding the phones.
        since = parse_ip(self.host) and _stored_addresses().get("since")
        return bool(since and clock.now() - datetime.fromisoformat(since) > _CONTACT_PATIENCE)

    def note_address(self) -> None:
        """Store the server's address, and the one before it if phones had been using that."""
        if not self.address:
            return
        with db.writing_settings():
            known = _stored_addresses()
            now = clock.iso(clock.now())
            if known.get("address") != self.address:
                self.first_contact.store()
                if address_in_use():
                    known |= {"earlier": known["address"], "left": now}
                is_watched = parse_ip(self.host) and self._sees_phones_directly()
                known["watched"] = "yes" if is_watched else ""
                value = json.dumps(known | {"address": self.address, "since": now})
                db.Setting.write("addresses", value)

    def start(self) -> None:
        threading.Thread(target=self._run, name="watch", daemon=True).start()

    def _run(self) -> None:
        logged: set[str] = set()
        while True:
            try:
                for task in self.periodic_tasks:
                    task()
                current = self.warnings()
                for name in current.keys() - logged:
                    log.warning("Warning: %s", current[name])
                logged = set(current)
            except db.UNAVAILABLE as error:
                log.error("The database cannot be used: %s", error)
            except Exception:
                log.exception("The server could not check itself")
            finally:
                db.release_connection()
            time.sleep(_POLL_SECONDS)

    def _lost_address_warning(self) -> str:
        address = parse_ip(self.host)
        if (
            not (address and address.is_private)
            or address.is_loopback
            or addresses.is_own_address(self.host)
        ):
            return ""
        return (
            f"Phones look for the server at {self.host}, which is not this computer’s address now. "
            "Join the camp’s Wi-Fi, and have the router give this computer that address."
        )

    def _certificate_warning(self) -> str:
        if self.certificate is None:
            return ""
        ends = self.certificate.parsed.not_valid_after_utc
        now = clock.now()
        if not self.certificate.covers(self.host):
            names = ", ".join(self.certificate.names)
            return f"The certificate is for {names}, so phones will refuse it at {self.host}."
        lifetime = ends - self.certificate.parsed.not_valid_before_utc
        if ends - now > min(_EXPIRY_NOTICE, lifetime / 3):
            return ""
        advice = "Renew it, and then restart the server."
        if self.certificate.authority:
            advice = "Restarting after that makes a new one, which every phone has to trust."
        return (
            f"The certificate {'expires' if ends > now else 'expired'} on {ends:%Y-%m-%d}, and "
            f"phones cannot send past that. {advice}"
        )


def address_in_use() -> str:
    """Return the address that was last stored, if a phone has been heard from since. Or else ""."""
    if not (known := _stored_addresses()):
        return ""
    # The operator's own browser is heard from too, even if no phone can reach the address.
    if known.get("watched") and known["address"] not in reached_addresses():
        return ""
    heard = Device.select().where(Device.heard_at >= datetime.fromisoformat(known["since"]))
    return known["address"] if heard.exists() else ""


def _stored_addresses() -> dict[str, str]:
    stored = db.Setting.read("addresses")
    return json.loads(stored) if stored else {}


def _moved_warning(address: str) -> str:
    known = _stored_addresses()
    if not address or known.get("earlier", address) == address:
        return ""
    if clock.now() - datetime.fromisoformat(known["left"]) > _MOVE_NOTICE:
        return ""
    return (
        f"The server’s address has changed from {known['earlier']} to {address}. Posters, and "
        "entries waiting on phones, still go to the old one. Change it back, or print new posters "
        "and have those phones hand their entries over."
    )


def _clock_warning() -> str:
    """Warn if most phones agree with each other, and disagree with the server, about the time."""
    now = clock.now()
    tolerance = CLOCK_TOLERANCE.total_seconds()
    heard = Device.select().where(Device.heard_at.between(now - _RECENT, now))
    errors = [ahead for (ahead,) in db.stored(heard, Device.clock_ahead)]
    if len(errors) < _MIN_PHONES:
        return ""
    median_error = statistics.median(errors)
    agreeing = sum(abs(each) > tolerance >= abs(each - median_error) for each in errors)
    if agreeing * 2 <= len(errors):
        return ""
    minutes = round(abs(median_error) / 60)
    direction = "slow" if median_error > 0 else "fast"
    return (
        f"{agreeing} of {len(errors)} phones say that the server’s clock is {minutes:,} minutes "
        f"{direction}. Check its date, time and time zone."
    )


def install(app: Flask) -> None:
    monitor = Monitor(app.config["FIELDAPP"])
    app.jinja_env.globals["monitor"] = app.extensions["monitor"] = monitor
    app.before_request(lambda: monitor.first_contact.note_request(monitor.address))
