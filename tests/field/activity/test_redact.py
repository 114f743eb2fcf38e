"""A redacted line's words leave everything that the server holds, and stay out."""

import hashlib
import io
import itertools
import json
import sqlite3
import zipfile
from contextlib import closing

import pytest
from click.testing import CliRunner

from fieldapp import cli
from fieldapp.core import db
from fieldapp.core.db import scrubbing
from fieldapp.core.incidents.models import Incident
from fieldapp.field.activity.models import LogLine
from fieldapp.journal import chain
from fieldapp.journal.bundles import sealing
from fieldapp.journal.models import Entry, UnappliedEntry
from fieldapp.ops.backups import snapshots
from fieldapp.ops.backups.restore import verify
from fieldapp.site.deletion import actions as deleting
from fieldapp.site.exports import package
from fieldapp.site.exports.models import Package, PackageBlock
from tests.journal.test_restore import go_back, outboxes  # noqa: F401 - these are fixtures
from tests.site.exports.test_package import opened, order
from tests.support.bundles import seal
from tests.support.cast import undone
from tests.support.pdf import Pdf
from tests.support.people import entry

NAME = "Quillfeather"
SAID = {"text": f"Treated {NAME} for burns", "place": f"{NAME} Ranch"}
WHY = "Names a patient"


@pytest.fixture
def author(camp):
    return camp.member("Ames")


def redact(camp, line):
    return camp.chief.do("log.redact", line=line, reason=WHY)


def unsealed(fields, incident):
    """The fields of all that a bundle holds, however deep."""
    if "sealed" not in fields:
        return fields
    bundle = sealing.unseal("".join(fields["sealed"]), incident)
    return [unsealed(each.fields, incident) for each in bundle.envelopes]


def holders():
    """The tables that have the name, as it is or inside a bundle."""
    found = {each.__name__ for each in db.models() if NAME in str(list(each.select().tuples()))}
    for model in (Entry, UnappliedEntry):
        if any(NAME in str(unsealed(each.fields, each.incident)) for each in model.select()):
            found.add(model.__name__)
    return found


def files_with_the_name(app):
    files = app.config["FIELDAPP"].data.glob("fieldapp.sqlite3*")
    return [each.name for each in files if NAME.encode() in each.read_bytes()]


def assert_gone():
    assert (holders(), verify()[1]) == (set(), [])


def test_every_version_goes_from_every_table_and_page(camp, author):
    first = author.do("log", note=NAME, **SAID)
    second = author.do("log.correct", line=first, text=f"{NAME}, 34")
    third = camp.chief.do("log.correct", line=second, text=f"{NAME}, 43")
    for _ in range(2):
        author.do("log.strike", line=third, reason=f"Not {NAME}")
    author.do("log", text="Back at base")
    pages = (f"logs/{author.resource}", f"log/{author.resource}", "logs", "timeline")
    assert holders() == {"Entry", "LogLine"}
    redact(camp, second)
    assert_gone()
    assert not [page for page in pages if NAME in camp.chief.html(page)]
    assert author.reads("log").count(f": {WHY}") == 3
    assert camp.chief.lines() == ["[Redacted]", "Back at base"]
    rows = camp.chief.table("activity")
    assert [(each["What happened"], each["Place"], each["Redacted for"]) for each in rows] == [
        *[("[Redacted]", "", WHY)] * 3,
        ("Back at base", "", ""),
    ]
    assert rows[0]["Redacted by"] == camp.chief.entries("log.redact")[0]["author_name"]


def test_only_a_manager_is_offered_it_and_has_to_say_why(camp, author):
    line, page = author.do("log", **SAID), f"logs/{author.resource}"
    for reader in (author, camp.staff("documentation")):
        assert "log.redact" not in reader.html(page)
    assert 'data-open="log.redact"' in camp.chief.html(page)
    assert list(camp.chief.refused("log.redact", line=line)) == ["reason"]
    assert list(camp.chief.refused("log.redact", line=author.resource, reason=WHY)) == ["line"]
    redact(camp, line)
    assert 'data-open="log.redact"' not in camp.chief.html(page)
    camp.chief.do("log.redact", line=line, reason="A second reason")
    assert LogLine.get_by_id(line).redacted.reason == WHY
    assert_gone()


def test_pages_that_were_cached_lose_it(camp, author):
    author.send(*(entry("log", {"text": f"Line {n}"}) for n in range(31)))
    author.do("log.sign")
    line = author.do("log", **SAID)
    pages = (f"logs/{author.resource}", "review/late")
    assert all(NAME in camp.chief.html(page) for page in pages)
    news = author.sync([], news=True).json["news"]
    redact(camp, line)
    assert not any(NAME in camp.chief.html(page) for page in pages)
    assert author.sync([], news=True).json["news"] != news


def test_a_signed_log_says_that_it_has_changed(camp, author):
    line, signed = author.do("log", **SAID), author.do("log.sign")
    assert "Amended since" not in camp.chief.reads("logs")
    redact(camp, line)
    page = f"logs/{author.resource}"
    assert "Amended 1" in camp.chief.reads("logs")
    assert "except for text that has been redacted" in author.reads(f"{page}?signed={signed}")
    now, then = (Pdf(author.fetch(f"{page}/214.pdf?signed={key}")).text for key in ("", signed))
    assert "AMENDED" in now
    assert "AS SIGNED, except for text redacted since" in then
    assert all(WHY in each and NAME not in each for each in (now, then))
    again = author.do("log.sign")
    assert "Amended 0" in camp.chief.reads("logs")
    assert "except for" not in author.reads(f"{page}?signed={again}")


def test_a_repeat_is_harmless_and_a_later_correction_is_redacted_too(camp, author):
    line = entry("log", SAID)
    author.send(line)
    redact(camp, line["id"])
    later = entry("log.correct", {"line": line["id"], **SAID})
    last = entry("log.correct", {"line": later["id"], **SAID})
    assert author.statuses(line, later, last, line, later, last) == ["applied"] * 6
    assert [each.redacted.reason for each in LogLine.select()] == [WHY] * 3
    assert camp.member("Bell").statuses(line) == ["refused"]
    assert_gone()


def test_naming_a_redacted_line_does_not_redact_another(camp, author):
    line, other = author.do("log", **SAID), entry("log", {"text": "Back at base"})
    author.send(other)
    redact(camp, line)
    clash = entry("log.correct", {"line": line, "text": "Oops"}, id=other["id"])
    assert author.statuses(clash, other) == ["refused", "applied"]
    redact(camp, line)
    assert camp.chief.lines() == ["[Redacted]", "Back at base"]


def test_refused_and_held_copies_go_and_the_rest_stay(camp, author):
    first = entry("log", {"text": f"{NAME} is hurt", "at": "soon"})
    second = entry("log", {"text": f"{NAME} was hurt", "at": "later"}, fixes=first["id"])
    line = entry("log", SAID, fixes=second["id"])
    same = entry("log", SAID | {"at": "never"})
    assert author.statuses(first, second, line, same) == ["refused"] * 2 + ["applied", "refused"]
    camp.chief.do("device.revoke", device=author.id)
    held = entry("log.correct", {"line": line["id"], **SAID})
    after = entry("log.correct", {"line": held["id"], **SAID})
    other = entry("log", {"text": "Back at base"})
    author.send(after, held, other)
    redact(camp, line["id"])
    author.send(entry("log.correct", {"line": after["id"], **SAID}))
    assert author.statuses(first, held) == ["refused", "waiting"]
    assert_gone()
    for each in (held, other):
        camp.chief.do("entry.accept", entry=each["id"])
    assert LogLine.get_by_id(held["id"]).redacted.reason == WHY
    assert camp.chief.lines() == ["[Redacted]", "Back at base"]


def test_a_line_that_was_only_ever_refused_can_be_redacted(camp, author):
    redact(camp, author.attempt("log", at="soon", **SAID)["id"])
    assert_gone()


def test_bundles_lose_it_and_keep_their_other_entries(camp, author):
    carrier, blocked = camp.member("Bell"), camp.member("Cole")
    lines = [entry("log", SAID), entry("log", {"text": f"Also {NAME}"})]
    inner = entry("carry", {"sealed": seal(author, lines)})
    outer = entry("carry", {"sealed": seal(carrier, [inner])})
    held = entry("carry", {"sealed": seal(author, [*lines, entry("log", {"text": "Only here"})])})
    camp.chief.send(outer)
    camp.chief.do("device.revoke", device=blocked.id)
    assert blocked.statuses(held) == ["waiting"]
    for line in lines:
        redact(camp, line["id"])
    assert camp.chief.statuses(outer) + carrier.statuses(inner) == ["applied"] * 2
    carrier.do("carry", sealed=seal(author, lines))
    assert_gone()
    camp.chief.do("entry.accept", entry=held["id"])
    assert camp.chief.lines() == ["[Redacted]", "[Redacted]", "Only here"]


def test_a_bundle_may_hold_both_the_line_and_its_redaction(camp, author):
    line = entry("log", SAID)
    redaction = entry("log.redact", {"line": line["id"], "reason": WHY})
    author.do("carry", sealed=seal(camp.chief, [line, redaction]))
    assert camp.chief.lines() == ["[Redacted]"]
    assert_gone()


def test_a_redaction_hides_no_other_change(camp, author):
    line, other = author.do("log", **SAID), author.do("log", text="Back at base")

    def change(key, **columns):
        Entry.update(**columns).where(Entry.id == key).execute()

    def assert_found(key):
        assert f"({key}) was changed" in verify()[1][0]

    with undone():
        change(line, late=True)
        redact(camp, line)
        assert_found(line)
    redact(camp, line)
    for columns in ({"late": True}, {"fields": {"text": "Other"}}, {"author": camp.chief.id}):
        with undone():
            change(line, **columns)
            assert_found(line)
            redact(camp, line)
            assert_found(line)
    salt = f"redacted:{chain.digest(Entry.get_by_id(other))}"
    change(other, salt=salt, fields={"text": "Not back at base"})
    assert_found(other)
    redact(camp, other)
    assert_found(other)


@pytest.mark.repeats_sql
def test_the_package_lacks_it_and_its_chain_checks_as_the_manual_says(camp, author, tmp_path):
    line = author.do("log", **SAID)
    author.do("log.sign")
    salt, head = Entry.get_by_id(line).salt, Incident.get_by_id(camp.id).journal_head
    assert NAME in order(camp.chief)["journal.jsonl"]
    redact(camp, line)
    assert camp.chief.get("documentation/package.zip").status_code == 404
    assert (Package.select().count(), PackageBlock.select().count()) == (0, 0)
    package.export(Incident.get_by_id(camp.id), tmp_path / "all.zip", lambda *_: None)
    data = (tmp_path / "all.zip").read_bytes()
    assert not [name for name, words in opened(data).items() if NAME in words or salt in words]
    journal = zipfile.ZipFile(io.BytesIO(data)).read("journal.jsonl")
    *_, stub, signing, redaction = map(json.loads, journal.splitlines())
    left = json.dumps(stub["redacted"], sort_keys=True, separators=(",", ":")).encode()
    hashes = [stub["digest"], hashlib.sha256(left).hexdigest()]
    assert (redaction["basis"]["erased"], signing["link"]) == ({line: hashes}, head)


@pytest.mark.sqlite
def test_it_leaves_the_files_once_no_reader_is_in_the_way(app, camp, author, monkeypatch):
    monkeypatch.setattr(scrubbing, "PATIENCE_SECONDS", 0)
    monkeypatch.setattr(deleting, "RETRY_SECONDS", 0)
    path = app.config["FIELDAPP"].database
    lines = [author.do("log", text=f"{word} " * 700) for word in (NAME, NAME.lower())]
    with closing(sqlite3.connect(path, isolation_level=None)) as other:
        # Debian's SQLite zeroes what it frees. This leaves copies in free pages, as others do.
        other.execute("PRAGMA secure_delete = off")
        other.execute("CREATE TABLE copies AS SELECT text FROM log_line, member, entry")
        other.execute("DROP TABLE copies")
        other.execute("PRAGMA wal_checkpoint")
        redact(camp, lines[1])
        on_disk = b"".join(each.read_bytes() for each in path.parent.glob(f"{path.name}*"))
        assert (NAME.encode() in on_disk, NAME.lower().encode() in on_disk) == (True, False)
        other.execute("BEGIN")
        other.execute("SELECT * FROM entry").fetchall()
        redact(camp, lines[0])
        assert files_with_the_name(app)
    for task in 2 * app.extensions["monitor"].periodic_tasks:
        task()
    assert files_with_the_name(app) == []
    assert_gone()


def resend(kept, people):
    """Each phone sends its copies in turn, and again until none waits."""
    for _ in range(3):
        replies = [each.sync(list(kept[each.token].values())).json for each in people]
    return {each["status"] for reply in replies for each in reply["receipts"]}


def test_phones_may_come_back_in_any_order(camp, go_back, outboxes):  # noqa: F811
    author, carrier = camp.member("Ames"), camp.member("Bell")
    line = entry("log", SAID)
    carrier.do("carry", sealed=seal(author, [line]))
    author.send(line)
    correction = author.do("log.correct", line=line["id"], text=f"{NAME}, 34")
    author.do("log.sign")
    redact(camp, correction)
    # The stamps for these two are given after the redaction, and have to fit the phone's copies.
    author.send(line, entry("log.correct", {"line": correction, **SAID}))
    rows = camp.chief.table("activity")
    arrivals = {each.id: each.received_at for each in Entry.select()}
    for people in itertools.permutations((camp.chief, author, carrier)):
        go_back()
        assert resend(outboxes, people) == {"applied"}
        assert_gone()
        assert camp.chief.table("activity") == rows
        assert {each.id: each.received_at for each in Entry.select()} == arrivals
        assert "Amended 1" in camp.chief.reads("logs")


def test_once_the_chief_is_back_it_is_never_stored_again(author, camp, go_back, outboxes):  # noqa: F811
    line = author.do("log", **SAID)
    redact(camp, line)
    go_back()
    assert resend(outboxes, [camp.chief]) == resend(outboxes, [author]) == {"applied"}
    assert camp.chief.entries("log.redact")
    assert not chain.is_erased(Entry.get_by_id(line))
    assert_gone()


@pytest.mark.sqlite
@pytest.mark.parametrize("backup", ["before the line", "with the line"])
def test_restoring_an_older_backup_repeats_a_newer_ones_redaction(
    app, camp, author, tmp_path, backup
):
    database, stick = app.config["FIELDAPP"].database, tmp_path / "stick"
    stick.mkdir()
    (stick / "other.sqlite3").write_text("Not a database")
    snapshots.back_up(database, stick / "before the line.sqlite3")
    line = entry("log", SAID)
    author.send(line)
    snapshots.back_up(database, stick / "with the line.sqlite3")
    redaction = entry("log.redact", {"line": line["id"], "reason": WHY})
    camp.chief.send(redaction)
    snapshots.back_up(database, stick / "newest.sqlite3")
    assert NAME.encode() not in (stick / "newest.sqlite3").read_bytes()
    db.close_database()
    database.parent.rename(tmp_path / "lost")
    command = ["restore", str(stick / f"{backup}.sqlite3")]
    done = CliRunner().invoke(cli.main, command, env={"FIELDAPP_DATA": str(database.parent)})
    assert "Redactions repeated from newer copies of the data: 1" in done.output
    assert author.statuses(line) == ["applied"]
    assert files_with_the_name(app) == []
    assert camp.chief.statuses(redaction) == ["applied"]
    assert (len(camp.chief.entries("log.redact")), camp.chief.lines()) == (1, ["[Redacted]"])
    assert_gone()
