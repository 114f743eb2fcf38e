"""A phone: its outbox, its copies of what it sent, and the incident as its pages last had it."""

import re
from dataclasses import dataclass, field
from datetime import timedelta


class Broken(AssertionError):
    """A check failed. The first argument names it, so that shrinking looks for the same failure."""


@dataclass
class View:
    number: int = 0
    epoch: str = ""
    known: int = 0
    # The cards by id, and the ids of the entries that the server had at the time.
    cards: dict = field(default_factory=dict)
    entries: frozenset = frozenset()


class Phone:
    def __init__(self, stage, label, person=None, skew=0):
        stage.draw_from(label)
        self.stage, self.label, self.person = stage, label, person or stage.camp.phone()
        self.skew, self.view, self.epoch = timedelta(minutes=skew), View(), ""
        self.outbox, self.copies, self.refused, self.reasons = [], [], {}, {}
        # The ids of the entries that have reached the server at least once.
        self.tried = set()

    def save(self, made):
        self.outbox.append(made | {"known": self.view.known, "epoch": self.view.epoch})

    def send(self, entries, *, reply_is_lost=False):
        body = {"sent_at": (self.stage.now() + self.skew).isoformat(), "stamps": True}
        body |= {"epoch": self.epoch} if self.epoch else {}
        stale = [self.epoch and each["epoch"] not in {"", self.epoch} for each in entries]
        reply = self.person.sync(
            [
                each | {"resent": bool(old or each.get("resent"))}
                for each, old in zip(entries, stale, strict=True)
            ],
            **body,
        )
        if reply.status_code != 200 or len(reply.json["receipts"]) != len(entries):
            raise Broken("every sync is answered", f"{self.label} got {reply.status_code}")
        for each, receipt in zip(entries, reply.json["receipts"], strict=True):
            if re.search("server failed|too long", receipt.get("reason", "")):
                raise Broken("every sync is answered", f"{each['kind']}: {receipt['reason']}")
        if self.epoch not in {"", reply.json["epoch"]}:
            self.outbox, self.copies = [*self.copies, *self.outbox], []
            self.epoch = reply.json["epoch"]
            return
        self.epoch = reply.json["epoch"]
        self.tried |= {each["id"] for each in entries}
        if not reply_is_lost:
            self._read_receipts(entries, reply.json)

    def _read_receipts(self, entries, reply):
        for each, receipt in zip(entries, reply["receipts"], strict=True):
            self.reasons[each["id"]] = receipt.get("reason", "")
            if receipt["status"] == "applied":
                self.copies.append(each | {"stamp": reply["stamps"][each["id"]], "resent": True})
            elif receipt["status"] == "refused" and "stamp" in each:
                raise Broken("a restore brings everything back", f"{each['kind']}: {receipt}")
            elif receipt["status"] == "refused":
                self.refused[each["id"]] = f"{each['kind']}: {receipt['errors']}"
            if receipt["status"] != "waiting":
                self.outbox.remove(each)

    def sync(self):
        epoch = self.epoch
        self.send(list(self.outbox))
        if epoch not in {"", self.epoch}:
            self.send(list(self.outbox))

    @property
    def unanswered(self):
        """What has reached the server, and has no final receipt."""
        return [each for each in self.outbox if each["id"] in self.tried]

    def is_held(self, entry):
        return "accept" in self.reasons.get(entry["id"], "")

    def knows(self, ids):
        return all(each in self.view.entries for each in ids)
