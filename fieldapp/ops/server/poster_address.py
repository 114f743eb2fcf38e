"""Which of this computer's addresses goes on the posters, and the administrator's say in it."""

from dataclasses import replace
from urllib.parse import urlsplit

from flask import Flask

from fieldapp.core import db
from fieldapp.ops.server import addresses, monitor

_PICKED = "picked host"


def choose_host() -> str:
    """Return the host for a server that is starting, and that listens on every interface.

    The administrator's pick comes first. Next is the host that phones already use, because their
    waiting entries can go nowhere else. Either counts only while this computer still has it.
    """
    found = {each.host: each for each in addresses.networks()}
    if (picked := db.Setting.read(_PICKED)) in found:
        return picked
    used = urlsplit(monitor.address_in_use()).hostname or ""
    if used in found and found[used].rank != addresses.Rank.VIRTUAL:
        return used
    return next(iter(found), "127.0.0.1")


class PosterAddress:
    """The address of a running server, which `setup.admin.views_address` lets people change."""

    def __init__(self, app: Flask) -> None:
        self.app = app
        # False if the server's options fix its address, or if phones reach it through a proxy.
        self.can_pick = False

    @property
    def host(self) -> str:
        return str(self._monitor.host)

    @property
    def picked(self) -> str:
        return db.Setting.read(_PICKED)

    @property
    def needs_restart(self) -> bool:
        """Whether a pick waits for the next start, because the certificate is for one address."""
        return self._monitor.certificate is not None

    def options(self) -> dict[str, str]:
        """Return a description of each host that can be picked."""
        return {each.host: each.description for each in addresses.networks() if self.can_pick}

    def pick(self, host: str) -> None:
        with db.writing_settings():
            db.Setting.write(_PICKED, host)
        self.follow_pick()

    def follow_pick(self) -> None:
        """Put the picked host in every QR code, as soon as this computer has that address."""
        if not self.can_pick or self.needs_restart or not (picked := self.picked):
            return
        config = self.app.config["FIELDAPP"]
        url = addresses.address(picked, urlsplit(config.lan_url).port)
        if config.url != url and picked in self.options():
            self.app.config["FIELDAPP"] = replace(config, url=url, lan_url=url)
            self._monitor.address, self._monitor.host = url, picked
            self._monitor.note_address()

    @property
    def _monitor(self) -> monitor.Monitor:
        found: monitor.Monitor = self.app.extensions["monitor"]
        return found


def install(app: Flask) -> None:
    installed = app.extensions["poster_address"] = PosterAddress(app)
    app.jinja_env.globals["poster_address"] = installed
    app.extensions["monitor"].periodic_tasks.append(installed.follow_pick)
