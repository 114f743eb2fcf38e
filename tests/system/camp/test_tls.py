"""The real command over TLS, under each of its two servers."""

import re
import socket
import ssl
from contextlib import ExitStack, suppress
from datetime import timedelta
from ipaddress import ip_network

import pytest
from cryptography import x509
from cryptography.hazmat.primitives import hashes

from tests.support.pdf import Pdf
from tests.support.people import words
from tests.support.server import PATIENCE, eventually, stalled_upload

each_server = pytest.mark.parametrize("engine", ["gunicorn", "cheroot"])


def read(server, name):
    return x509.load_pem_x509_certificate((server.data / "tls" / name).read_bytes())


def extension(certificate, kind):
    return certificate.extensions.get_extension_for_class(kind)


@pytest.mark.parametrize(
    ("host", "permitted", "excluded"),
    [
        ("camp.test", ["camp.test"], [ip_network("0.0.0.0/0"), ip_network("::/0")]),
        ("127.0.0.1", [ip_network("127.0.0.1/32"), "invalid"], []),
    ],
)
def test_the_authority_is_limited_and_the_certificate_meets_apples_rules(
    server, host, permitted, excluded
):
    server.start_with_https(host=host)
    authority, own = read(server, "ca.crt"), read(server, "server.crt")
    limits = extension(authority, x509.NameConstraints)
    assert limits.critical
    assert [each.value for each in limits.value.permitted_subtrees] == permitted
    assert [each.value for each in limits.value.excluded_subtrees or []] == excluded
    assert extension(authority, x509.BasicConstraints).value.path_length == 0
    assert [str(each.value) for each in extension(own, x509.SubjectAlternativeName).value] == [host]
    assert list(extension(own, x509.ExtendedKeyUsage).value) == [x509.OID_SERVER_AUTH]
    assert not extension(own, x509.BasicConstraints).value.ca
    for each in (authority, own):
        assert (each.signature_hash_algorithm.name, each.public_key().key_size) == ("sha256", 2048)
        assert each.not_valid_after_utc - each.not_valid_before_utc < timedelta(days=398)
    key = server.data / "tls" / "server.key"
    assert key.stat().st_mode & 0o077 == 0
    stored = b"".join(path.read_bytes() for path in server.data.rglob("*") if path.is_file())
    keys = set(re.findall(rb"BEGIN PRIVATE KEY-----(?:\\n|\n)([\w+/]{64})", stored))
    assert keys == {key.read_bytes().splitlines()[1]}


def test_the_second_port_gives_the_certificate_and_nothing_else(server):
    camp = server.camp()
    server.start_with_https()
    fingerprint = read(server, "ca.crt").fingerprint(hashes.SHA256()).hex(" ").upper()
    page = words(server.trust.get("/").text)
    assert all(text in page for text in (fingerprint, "iPhone", "Android", "Remove Profile"))
    assert fingerprint in server.log.read_text()
    for path in ("/ca.crt", "/fieldapp.crt"):
        assert server.trust.get(path).data == (server.data / "tls" / "ca.crt").read_bytes()
    for path in (f"/c/{camp.station}", "/server.key", "/admin"):
        assert server.trust.get(path).status_code == 404
    station = camp.chief.entries("station.add")[0]["id"]
    poster = Pdf.at(camp.chief, f"stations/{station}/poster.pdf")
    assert poster.missing(fingerprint, f"http://camp.test:{server.trust.port}", server.url) == []


def test_phones_go_on_trusting_it_after_a_restore_or_a_spell_at_another_address(server, tmp_path):
    camp = server.camp()
    first = read(server.start_with_https(), "ca.crt")
    camp.member("Sam")
    server.run("backup", tmp_path / "backup")
    server.stop()
    assert read(server.start_with_https(host="other.test"), "ca.crt") != first
    eventually(lambda: "address has changed from https://camp.test" in server.log.read_text())
    server.stop()
    assert read(server.start_with_https(), "ca.crt") == first
    server.stop()
    server.data.rename(tmp_path / "lost")
    server.run("restore", tmp_path / "backup")
    assert read(server.start_with_https(), "ca.crt") == first


@each_server
def test_a_certificate_that_was_brought_is_served(server, tmp_path, engine):
    camp = server.camp()
    server.start_with_https().stop()
    folder = (server.data / "tls").rename(tmp_path / "brought")
    server.client.tls = "camp.test", folder / "ca.crt"
    server.start(
        "--cert", folder / "server.crt", "--key", folder / "server.key", "--server", engine
    )
    assert f"fieldapp is at https://camp.test:{server.port}" in server.log.read_text()
    assert "Secure" in server.client.get(f"/c/{camp.station}").headers["Set-Cookie"]
    camp.member("Sam").do("log", text="Over TLS")
    assert camp.chief.lines() == ["Over TLS"]


def test_a_wrong_certificate_or_option_is_one_clear_message(server):
    server.start_with_https().stop()
    crt, key, other = (server.data / "tls" / n for n in ("server.crt", "server.key", "ca.crt"))
    for options, message in (
        (("--cert", crt), "together"),
        (("--cert", crt, "--key", key, "--https"), "not both"),
        (("--cert", "missing.crt", "--key", key), "Cannot read missing.crt"),
        (("--cert", key, "--key", key), "is not a certificate"),
        (("--cert", crt, "--key", other), "is not the private key"),
        (("--https", "--url", "http://camp.test"), "start with https://"),
        (("--https", "--trust-port", server.port), "a port of its own"),
    ):
        listen = ("--host", "127.0.0.1", "--port", server.port)
        done = server.run("serve", *listen, *options, check=False)
        assert (done.returncode, message in done.stderr) == (1, True), done.stderr


@each_server
def test_phones_that_stall_or_do_not_trust_it_hold_up_nobody_and_are_let_go(server, engine):
    camp = server.camp()
    server.upgrade(
        ("fieldapp/ops/server/engines.py", "SILENCE_SECONDS = 60", "SILENCE_SECONDS = 4")
    )
    server.start_with_https("--server", engine)
    with ExitStack() as stack:
        plain = [socket.create_connection(("127.0.0.1", server.port), PATIENCE) for _ in range(30)]
        stalled = [stack.enter_context(each) for each in (*plain, server.client.connect())]
        for each in stalled:
            each.sendall(b"\x16\x03\x01" if each in plain else b"POST /api/v1/sync HTTP/1.1\r\n")
        bare = stack.enter_context(socket.create_connection(("127.0.0.1", server.port), PATIENCE))
        with pytest.raises(ssl.SSLCertVerificationError):
            ssl.create_default_context().wrap_socket(bare, server_hostname="camp.test")
        camp.member("Sam")
        for each in stalled:
            with suppress(ConnectionError, ssl.SSLError):
                while each.recv(1000):
                    pass
    assert re.findall("Traceback|WORKER TIMEOUT|ERROR", server.log.read_text()) == []


def test_cheroot_serves_plain_http_with_backups_files_and_stalled_phones(server):
    camp = server.camp()
    server.start("--server", "cheroot")
    assert "Cheroot" in server.client.get("/healthz").headers["Server"]
    with ExitStack() as stack:
        for n in range(50):
            stack.enter_context(stalled_upload(server, camp.chief, n))
        camp.member("Sam").do("log", text="Under cheroot")
    assert Pdf.at(camp.chief, "check-ins/211.pdf").missing("Sam") == []
    eventually(lambda: list((server.data / "backups").glob("*.sqlite3")))
    server.stop()
    server.start("--server", "cheroot")
    assert camp.chief.lines() == ["Under cheroot"]
