"""The options of the `serve` and `demo` commands, and the server that they configure."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import urlsplit

import click
from cryptography import x509
from flask import Flask

from fieldapp.core.config import Config, Unusable, data_folder
from fieldapp.ops.backups import upgrade
from fieldapp.ops.server import (
    addresses,
    certificates,
    desktop,
    disks,
    engines,
    port_holder,
    poster_address,
    trust_site,
)
from fieldapp.ops.server.certificates import Certificate

_FILE = click.Path(dir_okay=False, path_type=Path)
_PORT = click.IntRange(1, 65535)


def _validate_url(_ctx: click.Context, _param: click.Parameter, url: str) -> str:
    try:
        parts = urlsplit(url)
        is_complete = parts.scheme in {"http", "https"} and parts.hostname and parts.port != 0
    except ValueError:
        raise click.BadParameter("that is not an address") from None
    if url and (not is_complete or parts.path.strip("/") or parts.query or parts.fragment):
        raise click.BadParameter("give an address with no path, like https://camp.example.org")
    return url.rstrip("/")


_OPTIONS = (
    click.option("--host", default=addresses.EVERYWHERE, help="Interface to listen on."),
    click.option("--port", default=8000, envvar="PORT", type=_PORT, help="Or set PORT."),
    click.option(
        "--url",
        default="",
        envvar="FIELDAPP_URL",
        callback=_validate_url,
        help="The address that phones use, for QR codes. Or set FIELDAPP_URL.",
    ),
    click.option("--https", is_flag=True, help="Make a certificate for that address, and use it."),
    click.option("--trust-port", type=_PORT, help="Where phones fetch it. By default, the next."),
    click.option("--cert", type=_FILE, help="A certificate that you have, with its chain."),
    click.option("--key", type=_FILE, help="Its private key."),
    click.option(
        "--server",
        "engine",
        envvar="FIELDAPP_SERVER",
        type=click.Choice(engines.ENGINES),
        help="By default gunicorn, or cheroot where that cannot run. Or set FIELDAPP_SERVER.",
    ),
    click.option(
        "--behind-proxy",
        is_flag=True,
        envvar="FIELDAPP_BEHIND_PROXY",
        help="Believe X-Forwarded-Proto and X-Forwarded-Host. Or set FIELDAPP_BEHIND_PROXY=1.",
    ),
    click.option(
        "--trust-disk",
        is_flag=True,
        envvar="FIELDAPP_TRUST_DISK",
        help="Use SQLite though its disk looks temporary. Or set FIELDAPP_TRUST_DISK=1.",
    ),
    click.option(
        "--backup-dir",
        envvar="FIELDAPP_BACKUP_DIR",
        type=click.Path(file_okay=False, path_type=Path),
        help="Where to keep automatic backups, like a USB stick. Or set FIELDAPP_BACKUP_DIR.",
    ),
    click.option(
        "--backup-minutes",
        default=5.0,
        envvar="FIELDAPP_BACKUP_MINUTES",
        type=click.FloatRange(0.01, 1440),
        help="How often to take one. Or set FIELDAPP_BACKUP_MINUTES.",
    ),
    click.option(
        "--no-browser",
        is_flag=True,
        envvar="FIELDAPP_NO_BROWSER",
        help="Do not open the set-up page in a browser. Or set FIELDAPP_NO_BROWSER=1.",
    ),
    click.option(
        "--allow-sleep",
        is_flag=True,
        envvar="FIELDAPP_ALLOW_SLEEP",
        help="Do not keep this computer awake. Or set FIELDAPP_ALLOW_SLEEP=1.",
    ),
)


def server_options(command: Callable[..., None]) -> Callable[..., None]:
    """Add the server's options to a click command."""
    for option in reversed(_OPTIONS):
        command = option(command)
    return command


@dataclass
class Launcher:
    """A server configured from the command's options. Creating one opens the database."""

    create_app: Callable[[Config], Flask]
    host: str
    port: int
    url: str
    https: bool
    trust_port: int | None
    cert: Path | None
    key: Path | None
    engine: str | None
    behind_proxy: bool
    trust_disk: bool
    backup_dir: Path | None
    backup_minutes: float
    no_browser: bool = False
    allow_sleep: bool = False

    def __post_init__(self) -> None:
        self._validate_options()
        self.certificate: Certificate | None = None
        storage = Config(data_folder())
        if not self.trust_disk:
            disks.refuse_if_temporary(storage)
        is_fixed = self.url or self.cert or self.behind_proxy or storage.database_url
        can_pick = addresses.is_everywhere(self.host) and not is_fixed
        if can_pick:
            upgrade.open_data(storage)
        local = addresses.address(
            poster_address.choose_host() if can_pick else self.host, self.port
        )
        if self.cert and self.key:
            self.certificate = certificates.load_supplied(self.cert, self.key)
            local = self._address_for_certificate(self.certificate, local)
        if self.https or self.cert:
            local = local.replace("http:", "https:", 1)
            # The certificate is valid for one address, so QR codes must have that address,
            # whichever one the operator's browser has used.
            self.url = self.url or local
        self.address = self.url or local
        self.trust_port = self.trust_port or self.port + 1
        name = urlsplit(self.address).hostname or ""
        self.trust_url = addresses.address(name, self.trust_port) if self.https else ""
        config = Config(
            data=data_folder(),
            url=self.url,
            lan_url=local,
            backup_folder=self.backup_dir,
            backup_minutes=self.backup_minutes,
            trust_url=self.trust_url,
            behind_proxy=self.behind_proxy,
        )
        self.app = self.create_app(config)
        self.app.extensions["poster_address"].can_pick = can_pick
        if self.https:
            self.certificate = certificates.load_or_generate(name, config.data / "tls")
        self.app.extensions["monitor"].certificate = self.certificate

    def run(self, announce: Callable[[], None]) -> None:
        """Serve until the process is stopped, calling `announce` once the ports are bound."""
        certificate = self.certificate
        side_site = None
        if certificate and certificate.authority and self.trust_port:
            side_site = self.trust_port, trust_site.create_site(certificate.authority, self.address)
            parsed = x509.load_pem_x509_certificate(certificate.authority.read_bytes())
            self.app.config["FINGERPRINT"] = certificates.fingerprint(parsed)

        port_holder.answer_questions(self.app)

        def on_listening() -> None:
            self.app.extensions["monitor"].note_address()
            announce()
            if side_site and certificate:
                click.echo(
                    f"{'The certificate is new. ' if certificate.is_new else ''}Each phone, "
                    f"and this computer’s browser, has to trust it first: {self.trust_url}\n"
                    f"Its SHA-256 fingerprint is {self.app.config['FINGERPRINT']}"
                )

        engines.serve(
            self.app,
            self.host,
            self.port,
            on_listening,
            tls=certificate,
            side_site=side_site,
            engine=self.engine,
            keep_awake=not self.allow_sleep,
        )

    def show_operator(self, path: str) -> None:
        """Open a page of the server in the operator's browser, if they are at this computer."""
        if self.no_browser or not desktop.has_operator():
            return
        # The loopback address goes on working when the computer joins another network.
        own = addresses.address(addresses.from_this_computer(self.host), self.port)
        # The page for trusting the certificate is opened last, so that it is in front.
        desktop.open_in_browser(*filter(None, ((self.url or own) + path, self.trust_url)))

    def _validate_options(self) -> None:
        if bool(self.cert) != bool(self.key):
            raise Unusable("Give --cert and --key together.")
        if self.https and self.cert:
            raise Unusable("Give --https to make a certificate, or --cert to use one: not both.")
        if (self.https or self.cert) and self.url.startswith("http:"):
            raise Unusable("With a certificate, --url has to start with https://.")
        if self.https and (self.trust_port or self.port + 1) in {self.port, 65536}:
            raise Unusable("Give --trust-port a port of its own.")

    def _address_for_certificate(self, certificate: Certificate, local: str) -> str:
        """Return `local` if the certificate covers it, or else an address that it does cover.

        A certificate with only wildcard names gives no address, so the result is then `local`.
        """
        names = [name for name in certificate.names if not name.startswith("*")]
        is_covered = certificate.covers(urlsplit(local).hostname or "")
        return local if is_covered or not names else addresses.address(names[0], self.port)
