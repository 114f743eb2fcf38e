"""The server's TLS certificate: one that the operator supplies, or one from our own authority."""

import json
import ssl
from dataclasses import dataclass
from datetime import timedelta
from functools import cached_property
from ipaddress import IPv4Address, IPv6Address, ip_address, ip_network
from pathlib import Path

from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import rsa
from cryptography.x509.oid import ExtendedKeyUsageOID, NameOID

from fieldapp.core import clock, codes, db
from fieldapp.core.config import Unusable

# Apple refuses a certificate that lasts over 398 days.
_LIFETIME = timedelta(days=397)
# A certificate's validity starts this long ago, for phones whose clocks are behind.
_BACKDATING = timedelta(days=7)
_FOR_SERVERS = x509.ExtendedKeyUsage([ExtendedKeyUsageOID.SERVER_AUTH])
_KEY_USES = (
    "digital_signature",
    "content_commitment",
    "key_encipherment",
    "data_encipherment",
    "key_agreement",
    "key_cert_sign",
    "crl_sign",
    "encipher_only",
    "decipher_only",
)


@dataclass
class Certificate:
    file: Path
    key: Path
    # These two are set only for a certificate that we made: the authority's certificate, which
    # phones have to trust, and whether it was made just now, so that no phone trusts it yet.
    authority: Path | None = None
    is_new: bool = False

    @cached_property
    def parsed(self) -> x509.Certificate:
        return x509.load_pem_x509_certificates(self.file.read_bytes())[0]

    @property
    def names(self) -> list[str]:
        """The host names and IP addresses that the certificate is valid for."""
        found = (each.value for each in self.parsed.extensions)
        listed = (each for each in found if isinstance(each, x509.SubjectAlternativeName))
        kinds = (x509.DNSName, x509.IPAddress)
        return [str(n.value).lower() for names in listed for n in names if isinstance(n, kinds)]

    def covers(self, host: str) -> bool:
        plain = _normalize_host(host)
        return plain in self.names or f"*.{plain.partition('.')[2]}" in self.names

    def context(self) -> ssl.SSLContext:
        def no_password() -> str:
            raise Unusable(f"{self.key} has a password. Give --key a copy that has none.")

        tls_context = ssl.create_default_context(ssl.Purpose.CLIENT_AUTH)
        tls_context.load_cert_chain(self.file, self.key, no_password)
        return tls_context


def load_supplied(file: Path, key: Path) -> Certificate:
    """Load and check the certificate and key that the operator gave with --cert and --key."""
    found = Certificate(file, key)
    try:
        key.read_bytes()
        if not found.names:
            raise Unusable(f"{file} has no subjectAltName, so no browser would accept it.")
        found.context()
    except ssl.SSLError as error:
        raise Unusable(f"{key} is not the private key of {file}, as PEM text.") from error
    except OSError as error:
        raise Unusable(f"Cannot read {error.filename}: {error.strerror}.") from error
    except ValueError as error:
        raise Unusable(f"{file} is not a certificate as PEM text.") from error
    return found


def load_or_generate(host: str, folder: Path) -> Certificate:
    """Return our own certificate for `host`, making one if there is none or it has expired.

    Its files are written to `folder`. They are also stored in the database, so that phones go on
    trusting the server after a restore.
    """
    name = f"tls {_normalize_host(host)}"
    with db.writing_settings():
        stored = db.Setting.get_or_none(db.Setting.name == name)
        files: dict[str, str] = json.loads(stored.value) if stored else {}
        if is_new := not (files and _is_unexpired(files["server.crt"])):
            files = _generate_files(_normalize_host(host))
            db.Setting(name=name, value=json.dumps(files)).save(force_insert=stored is None)
    try:
        folder.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
        folder.mkdir(mode=0o700, exist_ok=True)
        for file, text in files.items():
            (folder / file).touch(mode=0o600)
            (folder / file).write_text(text, encoding="ascii")
    except OSError as error:
        raise Unusable(f"Cannot write the certificate in {folder}: {error.strerror}.") from error
    return Certificate(folder / "server.crt", folder / "server.key", folder / "ca.crt", is_new)


def fingerprint(certificate: x509.Certificate) -> str:
    return certificate.fingerprint(hashes.SHA256()).hex(" ").upper()


def parse_ip(host: str) -> IPv4Address | IPv6Address | None:
    try:
        return ip_address(host)
    except ValueError:
        return None


def _normalize_host(host: str) -> str:
    try:
        return str(parse_ip(host) or host.encode("idna").decode().lower())
    except UnicodeError:
        raise Unusable(f"{host} is not a name that a certificate can have.") from None


def _is_unexpired(text: str) -> bool:
    return clock.now() < x509.load_pem_x509_certificate(text.encode()).not_valid_after_utc


def _generate_files(host: str) -> dict[str, str]:
    """Make an authority and a server certificate for `host`, as PEM text by file name.

    The authority's key is never written anywhere, so it can sign nothing more.
    """
    authority_key, key = (rsa.generate_private_key(65537, 2048) for _ in range(2))
    address = parse_ip(host)
    starts = clock.now() - _BACKDATING
    issuer = _common_name(f"fieldapp {host[:40]} {codes.random_code(4)}")

    def sign_certificate(
        subject: x509.Name,
        subject_key: rsa.RSAPrivateKey,
        *extensions: tuple[x509.ExtensionType, bool],
    ) -> str:
        public, serial = subject_key.public_key(), x509.random_serial_number()
        builder = x509.CertificateBuilder(issuer, subject, public, serial)
        builder = builder.not_valid_before(starts).not_valid_after(starts + _LIFETIME)
        for extension, critical in (
            (x509.SubjectKeyIdentifier.from_public_key(public), False),
            (x509.AuthorityKeyIdentifier.from_issuer_public_key(authority_key.public_key()), False),
            (_FOR_SERVERS, False),
            *extensions,
        ):
            builder = builder.add_extension(extension, critical)
        return (
            builder.sign(authority_key, hashes.SHA256())
            .public_bytes(serialization.Encoding.PEM)
            .decode()
        )

    name = x509.IPAddress(address) if address else x509.DNSName(host)
    return {
        "ca.crt": sign_certificate(
            issuer,
            authority_key,
            (x509.BasicConstraints(ca=True, path_length=0), True),
            (_key_usage("key_cert_sign"), True),
            (_name_constraints(host), True),
        ),
        "server.crt": sign_certificate(
            _common_name("fieldapp server"),
            key,
            (x509.BasicConstraints(ca=False, path_length=None), True),
            (_key_usage("digital_signature", "key_encipherment"), True),
            (x509.SubjectAlternativeName([name]), False),
        ),
        "server.key": key.private_bytes(
            serialization.Encoding.PEM,
            serialization.PrivateFormat.PKCS8,
            serialization.NoEncryption(),
        ).decode(),
    }


def _name_constraints(host: str) -> x509.NameConstraints:
    """Return the constraints that limit an authority to `host`.

    A type of name that goes unmentioned would be unlimited, so both DNS names and IP addresses are
    constrained.
    """
    if parse_ip(host):
        return x509.NameConstraints(
            [x509.IPAddress(ip_network(host)), x509.DNSName("invalid")], None
        )
    every_address = [x509.IPAddress(ip_network(each)) for each in ("0.0.0.0/0", "::/0")]
    return x509.NameConstraints([x509.DNSName(host)], every_address)


def _key_usage(*uses: str) -> x509.KeyUsage:
    return x509.KeyUsage(**{use: use in uses for use in _KEY_USES})


def _common_name(words: str) -> x509.Name:
    return x509.Name([x509.NameAttribute(NameOID.COMMON_NAME, words)])
