"""Which backup a restore takes, and what it says of the others."""

import sqlite3
from contextlib import closing

import pytest

from fieldapp.core.config import FILES, Config, Unusable
from fieldapp.ops.backups import restore, snapshots
from fieldapp.site.deletion.actions import delete_incident

pytestmark = pytest.mark.sqlite
FROM_A_NEWER_RELEASE = "INSERT INTO schema_migration VALUES (99, '9999_later', '2030-01-01')"


class Stick:
    def __init__(self, folder, config):
        self.folder, self.database = folder / "stick", config.database
        self.spare, self.said = Config(folder / "spare", database_url=""), []
        self.folder.mkdir()

    def back_up(self, name):
        snapshots.back_up(self.database, path := self.folder / f"{name}.sqlite3")
        return path

    def restore(self, source=None, **options):
        self.said.clear()
        self.spare.database.unlink(missing_ok=True)
        return restore.restore(self.spare, source or self.folder, self.said.append, **options)


@pytest.fixture
def stick(app, tmp_path):
    return Stick(tmp_path, app.config["FIELDAPP"])


def alter(path, script):
    with closing(sqlite3.connect(path)) as file:
        file.executescript(script)


def change_a_byte(to):
    return lambda path: path.write_bytes(path.read_bytes().replace(b'"Hose"', b'"Hos%s"' % to))


@pytest.mark.parametrize(
    ("damage", "cause"),
    [
        (change_a_byte(b"X"), "({line}) was changed"),
        (change_a_byte(b'"'), "({line}) was changed"),
        (change_a_byte(b"\xff"), "an entry was made unreadable"),
        (lambda path: alter(path, "DELETE FROM entry WHERE kind = 'log'"), "({line}) was removed"),
        (lambda path: alter(path, "DELETE FROM station"), "poster_code point at rows"),
    ],
)
def test_a_damaged_backup_is_passed_over_or_refused_with_its_cause(camp, stick, damage, cause):
    sound = stick.back_up("sound")
    cause = cause.format(line=camp.chief.do("log", text="Hose"))
    damage(fuller := stick.back_up("fuller"))
    with pytest.raises(Unusable, match="allow-broken-journal") as refusal:
        stick.restore(fuller)
    assert cause in str(refusal.value)
    assert not stick.spare.data.exists()
    assert stick.restore() == sound
    [said] = stick.said
    assert said.startswith(f"Passed over: {fuller} is damaged")
    assert cause in said
    assert stick.restore(fuller, allow_broken_journal=True) == fuller


def test_an_earlier_releases_backup_is_checked_and_not_changed(stick):
    dump = (FILES / "tests/system/upgrade/released-0005/dump.sql").read_text()
    alter(sound := stick.folder / "sound.sqlite3", f"PRAGMA synchronous = off; {dump}")
    (broken := stick.folder / "broken.sqlite3").write_bytes(before := sound.read_bytes())
    alter(broken, "UPDATE entry SET fields = '{}' WHERE kind = 'log'")
    assert (stick.restore(), sound.read_bytes()) == (sound, before)
    assert "was changed" in stick.said[0]


def test_a_newer_releases_backup_is_passed_over_unless_it_has_more(camp, stick):
    usable = stick.back_up("usable")
    alter(stick.back_up("newer"), FROM_A_NEWER_RELEASE)
    assert stick.restore() == usable
    assert "newer.sqlite3 is from a newer release" in stick.said[0]
    camp.chief.do("log", text="Since the upgrade")
    alter(stick.back_up("newer"), FROM_A_NEWER_RELEASE)
    with pytest.raises(Unusable, match=r"newer release.*more entries.*name it: .*usable\.sqlite3"):
        stick.restore()
    usable.unlink()
    with pytest.raises(Unusable, match="Upgrade fieldapp"):
        stick.restore()


def test_a_backup_from_after_a_deletion_beats_one_from_before(new_camp, stick):
    camp, kept = new_camp(), new_camp()
    kept.chief.do("log", text="Hose")
    camp.chief.do("incident.close")
    before, _ = stick.back_up("before"), stick.back_up("nightly")
    delete_incident(camp.id)
    nightly = stick.back_up("nightly")
    before.touch()
    assert (stick.restore(), stick.said) == (nightly, [])
    change_a_byte(b"X")(nightly)
    assert stick.restore() == before
    assert f"fieldapp incident delete {camp.id} --yes" in stick.said[-1]
