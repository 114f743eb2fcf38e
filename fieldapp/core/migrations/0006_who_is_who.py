"""People, phones and cards are told apart. Merges and turnings away become decisions.

This stores each card as it came. `exchange.upgrade` then has the app work out what follows.
"""

import json
import secrets
import time
from collections import defaultdict
from datetime import UTC, datetime, timedelta
from typing import Any

from peewee import (
    BigIntegerField,
    Database,
    ForeignKeyField,
    IntegerField,
    Model,
    TextField,
)


class Earlier(Model):
    class Meta:
        legacy_table_names = False


class Incident(Earlier):
    id = TextField(primary_key=True)


class Member(Earlier):
    id = TextField(primary_key=True)


class Resource(Earlier):
    id = TextField(primary_key=True)


class Frozen(Model):
    class Meta:
        legacy_table_names = False


class Lapse(Frozen):
    member = ForeignKeyField(Member, backref="+")
    right = TextField()
    seq = IntegerField()


class Conflict(Frozen):
    id = TextField(primary_key=True)
    incident = ForeignKeyField(Incident, backref="+")
    subject = TextField(index=True)
    topic = TextField(index=True)
    text = TextField()
    at = BigIntegerField()
    remedy = TextField()
    left_by = TextField()


class Decision(Frozen):
    id = TextField(primary_key=True)
    what = TextField()
    card = ForeignKeyField(Resource, backref="+")
    other = ForeignKeyField(Resource, null=True, backref="+")
    at = BigIntegerField()
    by = TextField()
    seq = IntegerField()
    detail = TextField()


_TEXT, _NUMBER, _MOMENT = "TEXT NOT NULL DEFAULT ''", "INTEGER NOT NULL DEFAULT 0", "{moment}"
_REQUIRED_MOMENT = f"{_MOMENT} NOT NULL DEFAULT 0"
_DICT, _LIST = "TEXT NOT NULL DEFAULT '{{}}'", "TEXT NOT NULL DEFAULT '[]'"
_MEMBER = 'TEXT REFERENCES "member" ("id")'
_ADDED = {
    "member": {
        **{"administrator": "INTEGER", "same_as": _TEXT, "linked": _TEXT},
        **{"trust": "INTEGER NOT NULL DEFAULT 2", "linked_at": _MOMENT},
    },
    "position_grant": {"granted_at": _REQUIRED_MOMENT, "seq": _NUMBER},
    "set_aside": {"held_for": _TEXT, "known": "INTEGER"},
    "resource": {
        **{"listed_under_id": 'TEXT REFERENCES "resource" ("id")', "kept_by_id": _MEMBER},
        **{"placed_at": _REQUIRED_MOMENT, "left_at": _MOMENT, "copied_until": _MOMENT},
        **dict.fromkeys(("edited", "own"), _DICT),
        **dict.fromkeys(("inherits", "arrivals"), _LIST),
        **dict.fromkeys(("linked", "handed_to", "heirs", "unit_key"), _TEXT),
        **dict.fromkeys(("merged_seq", "total", "aboard", "moved"), _NUMBER),
    },
    "status_change": {"left_out": _TEXT},
    "shift_mark": {"left_out": _TEXT},
    "log_line": {"keeper_id": _MEMBER, "signed_as": _TEXT},
    "roster": {"keeper_id": _MEMBER},
    "signed_log": {"keeper_id": _MEMBER},
    "checkout": {"last_word": _TEXT, "undone": _LIST},
    "sign_off": {"lifts": _TEXT},
    "asked": {"spare": "{flag} NOT NULL DEFAULT FALSE"},
    "document": {"discarded": _TEXT},
}
_LOGS = ("log_line", "roster", "signed_log")
_INDEXES = (
    ("resource", "listed_under_id"),
    ("resource", "incident_id", "unit_key"),
    *((table, "keeper_id", "at") for table in _LOGS),
)
_CHIEFS = {"incident_commander", "planning_chief"}
_RECORDERS = {*_CHIEFS, "recorder", "resources", "staging"}
_SECOND = 1_000_000
# The least time between two entries, in microseconds.
_STEP = 20

Row = dict[str, Any]


def up(migrator: Any, db: Database) -> None:
    shared = db.param == "%s"
    types = {"moment": "BIGINT", "flag": "BOOLEAN"} if shared else defaultdict(lambda: "INTEGER")
    for table, columns in _ADDED.items():
        for name, kind in columns.items():
            db.execute_sql(f'ALTER TABLE "{table}" ADD COLUMN "{name}" {kind.format_map(types)}')
    migrator.migrate(migrator.drop_column("member", "confirmed"))
    tables = Frozen.__subclasses__()
    with db.bind_ctx([*Earlier.__subclasses__(), *tables]):
        db.create_tables(tables)
        store = _Store(db)
        for incident in store.rows("SELECT id FROM incident"):
            _Upgrade(store, incident["id"]).run()
    _give_logs_their_keepers(store)
    store.run("UPDATE set_aside SET held_for = 'cut off' WHERE held")
    store.run("UPDATE sign_off SET lifts = '*' WHERE on_behalf")
    store.run(
        "UPDATE checkout SET last_word = (SELECT entry_id FROM signature WHERE id = release_id) "
        "WHERE release_id IS NOT NULL"
    )
    for table, *indexed in _INDEXES:
        migrator.migrate(migrator.add_index(table, indexed))


class _Store:
    def __init__(self, db: Database) -> None:
        self.db = db

    def run(self, sql: str, *values: object) -> Any:
        return self.db.execute_sql(sql.replace("?", self.db.param), values)

    def rows(self, sql: str, *values: object) -> list[Row]:
        cursor = self.run(sql, *values)
        names = [each[0] for each in cursor.description]
        return [dict(zip(names, row, strict=True)) for row in cursor.fetchall()]


class _Upgrade:
    """Of one incident."""

    def __init__(self, store: _Store, incident: str) -> None:
        self.store, self.incident, self.now = store, incident, time.time_ns() // 1000
        self.entries = self._read_entries()
        self.by_id = {each["id"]: each for each in self.entries.values()}
        found = store.rows("SELECT * FROM resource WHERE incident_id = ?", incident)
        self.cards = {each["id"]: each for each in found}
        self.duplicates: dict[str, list[Row]] = defaultdict(list)
        for card in found:
            self.duplicates[card["merged_into_id"]].append(card)
        # When each card that has gone was released or turned away, and by which entry.
        self.left: dict[str, tuple[int, int]] = {}

    def run(self) -> None:
        self._place_cards()
        self._note_merges()
        self._note_releases()
        self._note_turnings_away()
        self._name_people_without_phones()
        self._date_grants()
        self._note_lapses()
        self._find_administrators()
        self.store.run(
            "UPDATE incident SET version = ? WHERE id = ?", secrets.token_hex(8), self.incident
        )
        self.store.run(
            "INSERT INTO setting (name, value) VALUES (?, '')", f"unsettled {self.incident}"
        )

    def _read_entries(self) -> dict[int, Row]:
        """Each gets a `time` near when it was saved. They were applied in order of arrival, so
        these times keep that order.
        """
        found = self.store.rows(
            "SELECT id, seq, kind, author_id, subject, basis, made_at, received_at, clock_ahead, "
            "CASE WHEN kind IN ('position.withdraw', 'supervisor.assign', 'supervisor.take_on', "
            "'invitation.accept') THEN fields ELSE '{}' END AS fields FROM entry "
            "WHERE incident_id = ? AND kind NOT IN "
            "('log', 'log.sign', 'log.correct', 'status', 'shift.start', 'shift.end') ORDER BY seq",
            self.incident,
        )
        last = 0
        for number, each in enumerate(found):
            saved = min(each["made_at"] - each["clock_ahead"] * _SECOND, each["received_at"])
            latest = self.now - (len(found) - number) * _STEP
            last = each["time"] = min(max(saved, last + _STEP), latest)
            each["basis"], each["fields"] = json.loads(each["basis"]), json.loads(each["fields"])
        return {each["seq"]: each for each in found}

    def _time(self, seq: int) -> int:
        return int(self.entries[seq]["time"]) if seq in self.entries else self.now

    def _set(self, card: Row, **values: object) -> None:
        changes = ", ".join(f"{name} = ?" for name in values)
        self.store.run(f"UPDATE resource SET {changes} WHERE id = ?", *values.values(), card["id"])  # noqa: S608 - names are ours

    def _decide(self, what: str, card: Row, other: str | None, seq: int, **detail: object) -> None:
        entry = self.entries.get(seq)
        Decision.insert(
            id=f"{card['id']} {what}",
            what=what,
            card=card["id"],
            other=other,
            at=self._time(seq) + 1,
            by=entry["basis"]["name"] if entry else "",
            seq=seq,
            detail=json.dumps(detail),
        ).execute()

    def _place_cards(self) -> None:
        members = self.store.rows(
            "SELECT id, title FROM member WHERE incident_id = ?", self.incident
        )
        kiosks = {each["id"] for each in members if each["title"] == "Kiosk"}
        for card in self.cards.values():
            made_by, team = self.entries.get(card["first_seq"], {}), self._listed_under(card)
            for_a_companion = (
                (made_by.get("id"), made_by.get("kind")) == (card["id"], "checkin")
                and card["holder_id"] is None
                and card["recorded_by_id"] not in kiosks
                and _RECORDERS.isdisjoint(made_by["basis"]["positions"])
            )
            self._set(
                card,
                listed_under_id=team,
                placed_at=self._time(card["first_seq"]),
                copied_until=self.now if team else None,
                kept_by_id=card["recorded_by_id"] if for_a_companion else None,
                merged_seq=card["seq"] if card["merged_into_id"] else 0,
            )

    def _listed_under(self, card: Row) -> str | None:
        """A merge moved the duplicate's parts across. Put back under it, they can be paired."""
        made_by, team = self.entries.get(card["first_seq"], {}), card["parent_id"]
        listed_in = self.cards.get(made_by.get("subject"), {})
        own_list = made_by.get("kind") in {"checkin", "checkin.add"} and made_by["id"] != card["id"]
        if team and own_list and listed_in.get("merged_into_id") == team:
            return str(listed_in["id"])
        ordered = self.cards.get(card["ordered_under_id"], {})
        awaited = ordered.get("status") == "expected" and not card["merged_into_id"]
        return team or (ordered["id"] if awaited else None)

    def _note_merges(self) -> None:
        for card in (each for each in self.cards.values() if each["merged_into_id"]):
            entry, kept = self.entries.get(card["seq"], {}), self.cards[card["merged_into_id"]]
            second_tap = entry.get("id") == card["id"] and card["holder_id"] == kept["holder_id"]
            if second_tap and not (kept["released_at"] or kept["turned_away_at"]):
                # A release may still be on its way that was saved before it.
                self._decide("again", card, kept["id"], card["seq"])
            else:
                by_a_chief = not _CHIEFS.isdisjoint(entry.get("basis", {}).get("positions", ()))
                self._decide("merge", card, kept["id"], card["seq"], old=True, trust=1 + by_a_chief)

    def _note_releases(self) -> None:
        """A release was copied onto each part that left with its team. Now the parts follow it."""
        signed = self.store.rows(
            "SELECT resource_id, entry_id FROM checkout "
            "JOIN signature ON signature.id = release_id WHERE incident_id = ?",
            self.incident,
        )
        by_entry = {each["resource_id"]: self.by_id[each["entry_id"]]["seq"] for each in signed}
        released = [each for each in self.cards.values() if each["released_at"]]
        for card in sorted(released, key=self._depth):
            team = self.cards.get(card["parent_id"], {})
            with_team = (
                team.get("released_at") == card["released_at"] and card["id"] not in by_entry
            )
            if with_team and team["id"] in self.left:
                self.left[card["id"]] = self.left[team["id"]]
                if "released_at" not in json.loads(card["imported"]):
                    self._set(card, released_at=None)
                    continue
            seq: int = by_entry.get(card["id"]) or card["seq"]
            at, _ = self.left.setdefault(card["id"], (self._time(seq) + _STEP // 2, seq))
            self._set(card, left_at=at)

    def _note_turnings_away(self) -> None:
        for card in (each for each in self.cards.values() if each["turned_away_at"]):
            self.left[card["id"]] = self._time(card["seq"]), card["seq"]
            team = self.cards.get(card["parent_id"], {})
            if card["merged_into_id"] or team.get("turned_away_at") == card["turned_away_at"]:
                continue
            at = datetime(1970, 1, 1, tzinfo=UTC) + timedelta(microseconds=card["turned_away_at"])
            why = {"reason": card["turned_away_for"], "at": at.isoformat()}
            for each in (card, *self.duplicates[card["id"]]):
                self._decide("turn away", each, None, card["seq"], **why)

    def _depth(self, card: Row) -> int:
        depth = 0
        while depth < len(self.cards) and (card := self.cards.get(card["parent_id"], {})):
            depth += 1
        return depth

    def _name_people_without_phones(self) -> None:
        """Logs and ratings now belong to a person, so whoever has any becomes a member."""
        owners = " UNION ".join(f"SELECT resource_id FROM {each}" for each in (*_LOGS, "rating"))  # noqa: S608 - names are ours
        for card in self.store.rows(
            "SELECT id, name, leader FROM resource WHERE incident_id = ? AND holder_id IS NULL "  # noqa: S608 - names are ours
            f"AND id IN ({owners})",
            self.incident,
        ):
            person = f"{card['id']}-person"
            self.store.run(
                "INSERT INTO member (id, incident_id, name, title, strokes, signed_name) "
                "VALUES (?, ?, ?, '', '', '')",
                *(person, self.incident, card["leader"] or card["name"]),
            )
            self._set(card, holder_id=person)

    def _date_grants(self) -> None:
        """Someone who left and came back had kept their positions, and still does."""
        cards = defaultdict(list)
        for card in self.cards.values():
            cards[card["holder_id"]].append(card["merged_into_id"] or card["id"])
        for grant in self.store.rows(
            "SELECT position_grant.id, member_id, latest.at FROM position_grant "
            "JOIN member ON member.id = member_id LEFT JOIN latest "
            "ON latest.key = 'position:' || member_id || ':' || position WHERE incident_id = ?",
            self.incident,
        ):
            theirs, at = cards[grant["member_id"]], grant["at"] or 0
            ends = [self.left[each][0] + _STEP for each in theirs if each in self.left]
            at = max(at, *ends, 0) if len(ends) < len(theirs) else at
            self.store.run("UPDATE position_grant SET granted_at = ? WHERE id = ?", at, grant["id"])

    def _note_lapses(self) -> None:
        """Phones may hold entries that were saved before these rights were lost."""
        lost = [(self.cards[key]["holder_id"], "stay", seq) for key, (_, seq) in self.left.items()]
        supervisors: dict[str, str] = {}
        for seq, entry in self.entries.items():
            fields, named = entry["fields"], entry["fields"].get("resource", [])
            if entry["kind"] == "position.withdraw":
                lost.append((fields.get("member"), str(fields.get("position")), seq))
            elif entry["kind"].startswith("supervisor."):
                taken = entry["kind"] == "supervisor.take_on"
                for key in [named] if isinstance(named, str) else named:
                    lost.append((supervisors.get(key), key, seq))
                    supervisors[key] = entry["author_id"] if taken else fields.get("supervisor")
        members = self.store.rows("SELECT id FROM member WHERE incident_id = ?", self.incident)
        known = {each["id"] for each in members}
        for member, right, seq in lost:
            if isinstance(member, str) and member in known:
                Lapse.insert(member=member, right=right, seq=seq).execute()

    def _find_administrators(self) -> None:
        """One who took a position did so under their own name, by an invitation from no phone."""
        invitations = self.store.rows(
            "SELECT id FROM invitation WHERE incident_id = ? AND made_on = ''", self.incident
        )
        theirs = {each["id"] for each in invitations}
        accepted = (
            e for e in self.entries.values() if str(e["fields"].get("invitation")) in theirs
        )
        taken = {str(each["fields"].get("name")): each["author_id"] for each in accepted}
        for each in self.store.rows("SELECT id, name FROM administrator"):
            member = taken.get(each["name"], "")
            self.store.run("UPDATE member SET administrator = ? WHERE id = ?", each["id"], member)


def _give_logs_their_keepers(store: _Store) -> None:
    """A log stays whole, as its card's person's. But an unsigned one that a merge had mixed with
    another person's goes back to each author.
    """
    for table in _LOGS:
        holder = "(SELECT holder_id FROM resource WHERE resource.id = resource_id)"
        more = ""
        if table == "log_line":
            holder = f"COALESCE({holder}, author_id)"
            more = ", signed_as = (SELECT name FROM member WHERE member.id = author_id)"
        store.run(f"UPDATE {table} SET keeper_id = {holder}{more}")  # noqa: S608 - names are ours
    for each in store.rows(
        "SELECT holder_id, merged_into_id FROM resource WHERE holder_id IS NOT NULL AND "
        "merged_into_id IS NOT NULL AND merged_into_id NOT IN (SELECT resource_id FROM signed_log)"
    ):
        store.run(
            "UPDATE log_line SET keeper_id = author_id WHERE author_id = ? AND resource_id = ?",
            *each.values(),
        )
    store.run(
        "UPDATE rating SET rated_id = (SELECT holder_id FROM resource WHERE id = resource_id) "
        "WHERE rated_id IS NULL"
    )
    # Editing a card used to rename its holder. The journal has the name that each line had.
    for each in store.rows(
        "SELECT author_id, basis, name, entry.incident_id, MIN(seq) AS low, MAX(seq) AS high "
        "FROM entry JOIN member ON member.id = author_id WHERE kind IN ('log', 'log.correct') "
        "GROUP BY author_id, basis, name, entry.incident_id"
    ):
        if (then := json.loads(each["basis"])["name"]) not in {"", each["name"]}:
            store.run(
                "UPDATE log_line SET signed_as = ? WHERE id IN (SELECT id FROM entry WHERE "
                "incident_id = ? AND seq BETWEEN ? AND ? AND author_id = ? AND basis = ?)",
                *(then, each["incident_id"], each["low"], each["high"]),
                *(each["author_id"], each["basis"]),
            )
