"""One playing of a story: the world, the phones, and a script by which to play it again."""

import random
import uuid
from collections import Counter
from datetime import timedelta

from tests.support.people import imported
from tests.system.simulator import checks
from tests.system.simulator.phones import Broken, Phone, View
from tests.system.simulator.world import World

_ROUNDS = 40


class Play:
    def __init__(self, stage, seed):
        stage.reset()
        self.stage, self.camp, self.seed = stage, stage.camp, seed
        self.world, self.told, self.script = World(random.Random(seed)), [], []
        self.chief = Phone(stage, "the chief", self.camp.chief)
        self.phones, self.staff, self.codes = {"the chief": self.chief}, {}, {}
        self.view, self.names, self.saved = View(), {}, 0
        self.restored, self.done, self._tried = False, Counter(), {}
        # What the story's people remember having done, for the steps that follow from it.
        self.withdrawals, self.to_unmerge, self.assignments = [], [], []
        self.staff_cards, self.walk_ups, self.appointed = set(), set(), set()

    def tell(self, words):
        self.told.append(words)

    def new_phone(self, label, skew=0):
        label = f"{label} ({len(self.phones)})"
        self.script.append(("phone", label, skew))
        self.phones[label] = Phone(self.stage, label, skew=skew)
        return self.phones[label]

    def save(self, phone, kind, /, **fields):
        made = self.entry(phone, kind, fields)
        self.script.append(("save", phone.label, made, phone.view.number))
        phone.save(made)
        return made["id"]

    def appoint(self, human, card):
        self.appointed.add(human.name)
        self.script.append(("appointed", human.name))
        human.positions.add("medical")
        return self.save(self.chief, "position.grant", member=card, position="medical")

    def entry(self, phone, kind, fields):
        self.saved += 1
        self.stage.time += timedelta(seconds=10)
        key = str(uuid.uuid5(uuid.NAMESPACE_OID, f"{self.seed} {self.saved}"))
        at = (self.stage.now() + phone.skew).isoformat()
        return {"id": key, "kind": kind, "made_at": at, "fields": fields}

    def import_file(self, text):
        """Import a file at the desk, which sees everything that has been sent so far."""
        self.look([])
        self.script.append(("import", text, self.stage.time))
        self.stage.draw_from(text)
        status, said = imported(self.camp.chief, text)
        if status != 200:
            raise Broken("every sync is answered", said)
        # No phone has a copy of an import, so the server takes a backup after one.
        self.stage.back_up()

    def look(self, phones):
        """These phones are in range: they send what they have, and fetch their pages."""
        for phone in phones:
            phone.sync()
        self.settle()
        entries, cards = self.camp.chief.entries(), self.camp.chief.listed("resources")
        state = self.camp.chief.sync([]).json
        self.view = View(
            self.view.number + 1,
            state["epoch"],
            state["seq"],
            {c["id"]: c for c in cards},
            frozenset(each["id"] for each in entries),
        )
        for phone in phones:
            phone.view = self.view
        checks.teams_are_a_tree(self.view.cards)
        checks.authors_stay(self, entries)
        if not self.restored:
            tried = {label: set(each.tried) for label, each in self.phones.items()}
            senders = sum(ids != self._tried.get(label, set()) for label, ids in tried.items())
            # With one sender there is no other order to try.
            record = checks.record(self) if senders > 1 else None
            self.script.append(("look", self.stage.time, tried, record))
            self._tried = tried

    def settle(self):
        """Whatever was sent gets its answer. The chief accepts each entry that is held."""
        for _ in range(_ROUNDS):
            before = [len(phone.unanswered) for phone in self.phones.values()]
            for phone in self.phones.values():
                if phone.unanswered:
                    phone.send(phone.unanswered)
                if held := next(filter(phone.is_held, phone.unanswered), None):
                    self._accept(held)
                    phone.send(phone.unanswered)
            if before == [len(phone.unanswered) for phone in self.phones.values()]:
                return

    def _accept(self, held):
        key = str(uuid.uuid5(uuid.NAMESPACE_OID, f"{held['id']} {self.stage.time}"))
        made = {"id": key, "kind": "entry.accept", "made_at": self.stage.now().isoformat()}
        made |= {"fields": {"entry": held["id"]}, "epoch": ""}
        self.chief.send([])
        self.chief.outbox.append(made)
        self.chief.send([made])

    def everyone_returns(self, chance):
        """The network has recovered, and every phone sends all that it has."""
        for _ in range(_ROUNDS):
            before = (
                sum(len(phone.outbox) for phone in self.phones.values()),
                {p.epoch for p in self.phones.values()},
            )
            for phone in chance.sample(list(self.phones.values()), len(self.phones)):
                if phone.outbox or self.restored:
                    phone.sync()
            self.settle()
            if before == (
                sum(len(phone.outbox) for phone in self.phones.values()),
                {p.epoch for p in self.phones.values()},
            ):
                break
        for phone in self.phones.values():
            # The chief sees what still waits for something from before a restore, and decides.
            for each in list(phone.outbox) if self.restored else ():
                if each["id"] in self.camp.chief.html("review"):
                    self._accept(each)
                    self.world.exact = False
                    phone.sync()
            for each in phone.outbox:
                why = phone.reasons.get(each["id"])
                raise Broken("every outbox drains", f"{each['kind']} on {phone.label}: {why}")
        self.look([])
        for phone in self.phones.values():
            phone.view = self.view


def in_another_order(stage, first):
    """Between one look and the next, the same entries arrive, but the phones take other turns."""
    again, chance, known = Play(stage, first.seed), random.Random(f"order {first.seed}"), {0: 0}
    for what, *given in first.script:
        if what == "restore":
            return
        if what == "appointed":
            again.appointed.add(given[0])
        elif what == "phone":
            again.phones[given[0]] = Phone(stage, given[0], skew=given[1])
        elif what == "save":
            label, made, look = given
            again.phones[label].outbox.append(made | {"known": known[look], "epoch": ""})
        elif what == "import":
            stage.time = given[1]
            stage.draw_from(given[0])
            imported(stage.camp.chief, given[0])
        else:
            stage.time, tried, record = given
            _deliver(again, tried, chance)
            known[len(known)] = stage.camp.chief.sync([]).json["seq"]
            if record and not checks.same_record_or_shown(record, checks.record(again)):
                return


def _deliver(play, tried, chance):
    due = {
        phone: [
            each for each in phone.outbox if each["id"] in tried.get(label, set()) - phone.tried
        ]
        for label, phone in play.phones.items()
    }
    turns = [phone for phone, entries in due.items() for _ in entries]
    chance.shuffle(turns)
    # Half the time, each phone sends all that it has at once.
    for phone in sorted(turns, key=turns.index) if chance.random() < 0.5 else turns:
        phone.send([*phone.unanswered, due[phone].pop(0)])
    play.settle()
