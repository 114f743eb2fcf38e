"""A redaction reaches the other pages, the author's copy, packages and restored databases."""

import hashlib
import json
import re
import shutil
import zipfile

import pytest
from click.testing import CliRunner

from fieldapp import cli
from fieldapp.core import db
from fieldapp.core.incidents.models import Incident
from fieldapp.journal import chain
from fieldapp.journal.models import Entry
from fieldapp.ops.backups import snapshots, upgrade
from fieldapp.ops.backups.restore import verify
from fieldapp.site.exports import package
from tests.field.activity.test_redact import (
    NAME,
    SAID,
    WHY,
    assert_gone,
    files_with_the_name,
    redact,
)
from tests.journal.test_restore import go_back  # noqa: F401 - this is a fixture
from tests.site.exports.test_package import opened
from tests.support.people import entry


def export(camp, path):
    package.export(Incident.get_by_id(camp.id), path, lambda *_: None)
    return path


def tables_with_the_name():
    def rows(table):
        return db.database.execute_sql(f'SELECT * FROM "{table}"').fetchall()  # noqa: S608

    return {each for each in db.database.get_tables() if NAME in str(rows(each))}


def test_a_signed_after_action_report_prints_the_notice_instead(camp, tmp_path):
    author = camp.member("Ames")
    line = author.do("log", **SAID)
    author.do("log.sign")
    camp.chief.do("after-action.strategies", text="Direct attack")
    camp.chief.do("form.sign", number="after-action", role="prepared")

    def files_with(words):
        files = opened(export(camp, tmp_path / "all.zip").read_bytes())
        return {name.rpartition("/")[0] or name for name in files if words in files[name]}

    quoting = {"journal.jsonl", "csv", "pdf/ics-214", "pdf/after-action"}
    assert (files_with(NAME), tables_with_the_name()) == (quoting, {"entry", "log_line"})
    redact(camp, line)
    assert (files_with(NAME), tables_with_the_name()) == (set(), set())
    assert files_with(WHY) == quoting


@pytest.mark.parametrize("page", ["timeline", "logs", "review"])
def test_the_chief_can_redact_wherever_a_line_is_listed(camp, page):
    not_checked_in, reader = camp.phone(), camp.staff("documentation")
    line = not_checked_in.attempt("log", at="soon" if page == "review" else "", **SAID)["id"]
    assert NAME in reader.html(page)
    assert "log.redact" not in reader.html(page)
    assert re.search(rf'href="[^"]*/entry/log\.redact\?[^"]*line={line}', camp.chief.html(page))
    assert 'id="log-redact"' in camp.chief.html(page)
    redact(camp, line)
    assert NAME not in camp.chief.html(page)
    assert ("[Redacted]" if page == "review" else f": {WHY}") in reader.reads(page)


def test_only_the_author_is_told_what_to_keep(camp):
    author = camp.member("Ames")
    line = author.do("log", **SAID)
    refused = author.attempt("log.correct", line=line, at="soon", **SAID)["id"]
    author.do("log", text="Back at base")
    assert "redacted" not in author.sync([]).json
    redact(camp, line)
    told = author.sync([]).json["redacted"]
    assert told.keys() == {line, refused}
    assert told[line]["fields"] == {"text": "[Redacted]"}
    assert told[refused] == {"fields": {"line": line, "at": "soon", "text": "[Redacted]"}}
    assert camp.chief.sync([]).json["redacted"] == {}


@pytest.mark.parametrize("backup_has_it", [False, True])
@pytest.mark.parametrize("chief_first", [False, True])
def test_the_authors_redacted_copy_comes_back_as_the_same_entry(
    request, camp, backup_has_it, chief_first
):
    author, line = camp.member("Ames"), entry("log", SAID)
    if backup_has_it:
        author.send(line)
    restore = request.getfixturevalue("go_back")
    author.send(line)
    redaction = entry("log.redact", {"line": line["id"], "reason": WHY})
    stamp = camp.chief.sync([redaction], stamps=True).json["stamps"][redaction["id"]]
    copies = [
        (author, line | author.sync([]).json["redacted"][line["id"]]),
        (camp.chief, redaction | {"stamp": stamp}),
    ]
    rows, arrived = camp.chief.table("activity"), Entry.get_by_id(line["id"]).received_at
    restore()
    for person, copy in reversed(copies) if chief_first else copies:
        assert person.statuses(copy | {"resent": True}) == ["applied"]
        # Another tab or a carrier may still have the words.
        assert person is camp.chief or author.statuses(line) == ["applied"]
        assert backup_has_it or tables_with_the_name() == set()
    assert_gone()
    assert camp.chief.table("activity") == rows
    assert Entry.get_by_id(line["id"]).received_at == arrived


@pytest.mark.sqlite
@pytest.mark.parametrize("backup_in", ["stick", "away/old/backups"])
def test_a_restore_keeps_the_redactions_of_the_database_that_it_replaces(
    app, camp, tmp_path, backup_in
):
    config = app.config["FIELDAPP"]
    line = camp.member("Ames").do("log", **SAID)
    snapshots.back_up(config.database, tmp_path / "older")
    redact(camp, line)
    db.close_database()
    (tmp_path / "away").mkdir()
    config.data.rename(tmp_path / ("old" if backup_in == "stick" else "away/old"))
    (tmp_path / backup_in).mkdir(exist_ok=True)
    backup = shutil.move(tmp_path / "older", tmp_path / backup_in / "older.sqlite3")
    env = {"FIELDAPP_DATA": str(config.data)}
    assert CliRunner().invoke(cli.main, ["restore", str(backup)], env=env).exit_code == 0
    assert files_with_the_name(app) == []
    upgrade.open_data(config)
    assert [each["Redacted for"] for each in camp.chief.table("activity")] == [WHY]
    assert_gone()


def test_no_other_kind_of_entry_can_vouch_for_a_redaction(camp):
    line = camp.chief.do("log", **SAID)
    forged = Entry.get_by_id(line)
    forged.id, forged.seq = "forged", forged.seq + 1
    chain.erase(forged, [(Entry.get_by_id(line), {"text": "[Redacted]"})])
    chain.append(Incident.get_by_id(camp.id), forged)
    assert f"({line}) was changed" in verify()[1][0]


@pytest.mark.repeats_sql
def test_verify_passes_a_redacted_package_and_finds_changes_to_it(camp, tmp_path):
    line, other = camp.chief.do("log", **SAID), camp.chief.do("log", text="Back at base")
    redact(camp, line)
    with zipfile.ZipFile(export(camp, tmp_path / "all.zip")) as archive:
        original = {name: archive.read(name) for name in archive.namelist()}
    *earlier, stub, plain, redaction = map(json.loads, original["journal.jsonl"].splitlines())

    def verdict(*lines, withheld=1, files=None):
        journal = "".join(json.dumps(each) + "\n" for each in (*earlier, *lines)).encode()
        manifest = json.loads(original["manifest.json"])
        manifest["files"]["journal.jsonl"] = hashlib.sha256(journal).hexdigest()
        manifest["journal"]["withheld"] = withheld
        changed = {"journal.jsonl": journal, "manifest.json": json.dumps(manifest)}
        with zipfile.ZipFile(tmp_path / "copy.zip", "w") as archive:
            for name, data in (original | changed | (files or {})).items():
                if data is not None:
                    archive.writestr(name, data)
        done = CliRunner().invoke(cli.main, ["verify", str(tmp_path / "copy.zip")])
        assert (done.exit_code == 0) == ("is sound" in done.output)
        return done.output

    whole = (stub, plain, redaction)
    assert f"ending in {redaction['link']}\nThe package is sound" in verdict(*whole)
    reworded = stub | {"redacted": stub["redacted"] | {"fields": {"text": "Other"}}}
    assert f"({line}) was changed" in verdict(reworded, plain, redaction)
    assert f"({other}) was changed" in verdict(stub, plain | {"late": True}, redaction)
    assert f"({other}) was changed" in verdict(stub, plain | {"withheld": True}, redaction)
    left = {key: value for key, value in plain.items() if key not in {"digest", "link"}}
    forged = {key: plain[key] for key in ("seq", "digest", "link")}
    forged |= {"withheld": True, "redacted": left | {"fields": {"text": "[Redacted]"}}}
    assert f"({other}) was changed" in verdict(stub, forged, redaction, withheld=2)
    assert f"({line}) was changed" in verdict(stub, plain)
    assert "was removed or moved" in verdict(stub, redaction)
    assert "added, removed or withheld" in verdict(*whole, withheld=0)
    for name, data, fault in (
        ("csv/activity.csv", b"Other", "csv/activity.csv was changed"),
        ("csv/activity.csv", None, "csv/activity.csv was removed"),
        ("extra.txt", b"", "extra.txt was added"),
        ("manifest.json", b"[]", "is damaged, or is not an incident package"),
    ):
        assert fault in verdict(*whole, files={name: data})
