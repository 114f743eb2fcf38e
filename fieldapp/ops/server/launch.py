"""The options of `serve` and `demo`, and the server that they add up to."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import urlsplit

import click
from cryptography import x509
from flask import Flask

from fieldapp.core.config import Config, Unusable, data_folder
from fieldapp.ops.server import addresses, certificates, disks, engines, trust_site
from fieldapp.ops.server.certificates import Certificate

_FILE = click.Path(dir_okay=False, path_type=Path)
_PORT = click.IntRange(1, 65535)


def _public_url(_ctx: click.Context, _param: click.Parameter, url: str) -> str:
    try:
        parts = urlsplit(url)
        whole = parts.scheme in {"http", "https"} and parts.hostname and parts.port != 0
    except ValueError:
        raise click.BadParameter("that is not an address") from None
    if url and (not whole or parts.path.strip("/") or parts.query or parts.fragment):
        raise click.BadParameter("give an address with no path, like https://camp.example.org")
    return url.rstrip("/")


_OPTIONS = (
    click.option("--host", default=addresses.EVERYWHERE, help="Interface to listen on."),
    click.option("--port", default=8000, envvar="PORT", type=_PORT, help="Or set PORT."),
    click.option(
        "--url",
        default="",
        envvar="FIELDAPP_URL",
        callback=_public_url,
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
)


def listening(verb: Callable[..., None]) -> Callable[..., None]:
    for option in reversed(_OPTIONS):
        verb = option(verb)
    return verb


@dataclass
class Serving:
    """Making one opens the database."""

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

    def __post_init__(self) -> None:
        self._check()
        self.certificate: Certificate | None = None
        local = addresses.address(self.host, self.port)
        if self.cert and self.key:
            self.certificate = certificates.brought(self.cert, self.key)
            local = self._where_it_is_good(self.certificate, local)
        if self.https or self.cert:
            local = local.replace("http:", "https:", 1)
            # The certificate is good for one address, whichever the operator's browser has used.
            self.url = self.url or local
        self.address, self.trust_port = self.url or local, self.trust_port or self.port + 1
        name = urlsplit(self.address).hostname or ""
        self.trust_url = addresses.address(name, self.trust_port) if self.https else ""
        backups = (self.backup_dir, self.backup_minutes)
        config = Config(data_folder(), self.url, local, *backups, self.trust_url, self.behind_proxy)
        if not self.trust_disk:
            disks.refuse_if_doomed(config)
        self.app = self.create_app(config)
        if self.https:
            self.certificate = certificates.made_for(name, config.data / "tls")
        self.app.extensions["monitor"].certificate = self.certificate

    def run(self, announce: Callable[[], None]) -> None:
        made, also = self.certificate, None
        if made and made.authority and self.trust_port:
            also = self.trust_port, trust_site.site(made.authority, self.address)
            parsed = x509.load_pem_x509_certificate(made.authority.read_bytes())
            self.app.config["FINGERPRINT"] = certificates.fingerprint(parsed)

        def listening_now() -> None:
            self.app.extensions["monitor"].note_address()
            announce()
            if also and made:
                click.echo(
                    f"{'The certificate is new. ' if made.is_new else ''}Each phone, and this "
                    f"computer’s browser, has to trust it first: {self.trust_url}\n"
                    f"Its SHA-256 fingerprint is {self.app.config['FINGERPRINT']}"
                )

        engines.serve(
            self.app, self.host, self.port, listening_now, tls=made, also=also, engine=self.engine
        )

    def _check(self) -> None:
        if bool(self.cert) != bool(self.key):
            raise Unusable("Give --cert and --key together.")
        if self.https and self.cert:
            raise Unusable("Give --https to make a certificate, or --cert to use one: not both.")
        if (self.https or self.cert) and self.url.startswith("http:"):
            raise Unusable("With a certificate, --url has to start with https://.")
        if self.https and (self.trust_port or self.port + 1) in {self.port, 65536}:
            raise Unusable("Give --trust-port a port of its own.")

    def _where_it_is_good(self, certificate: Certificate, local: str) -> str:
        names = [name for name in certificate.names if not name.startswith("*")]
        here = certificate.covers(urlsplit(local).hostname or "")
        return local if here or not names else addresses.address(names[0], self.port)
