"""Who is really there. This imports nothing of the product, and knows nothing of its rules."""

import itertools
import re
from dataclasses import dataclass, field

_GIVEN = ("Ana", "Ben", "Cal", "Dee", "Eli", "Fay", "Gus", "Hal", "Ida", "Jon", "Kit")
_SURNAMES = [
    "".join(each).title()
    for each in itertools.product(
        "bdglmrt", ("ar", "el", "ow", "un"), ("by", "son", "wick", "ford", "ley")
    )
]


@dataclass(eq=False)
class Human:
    name: str
    agency: str = "Sample Fire"
    party: "Party | None" = None
    phones: list = field(default_factory=list)
    positions: set = field(default_factory=set)
    # Whether a crew list has named them during this stay.
    listed: bool = False


@dataclass(eq=False)
class Party:
    """People who come and go together: one alone, a crew, an engine or a strike team."""

    kind: str
    leader: Human
    number: int = 0
    members: list = field(default_factory=list)
    unnamed: int = 0
    engines: list = field(default_factory=list)
    team: "Party | None" = None
    order: str = ""
    here: bool = False
    stay: int = 0
    supervisor: Human | None = None
    # The ids of the check-ins that have been made for it and its people in this stay.
    check_ins: set = field(default_factory=set)
    # The card that it is checking out on, and the entries that started and signed that.
    card: str = ""
    checkout: str = ""
    signed: str = ""
    mistakes: set = field(default_factory=set)

    @property
    def name(self):
        words = {"crew": "Crew", "engine": "Engine", "strike_team": "Team"}
        return f"{words[self.kind]} {self.number}" if self.number else self.leader.name

    @property
    def people(self):
        return [self.leader, *self.members]

    @property
    def with_engines(self):
        return [self, *(each for each in self.engines if each.here)]

    @property
    def size(self):
        return sum(len(each.people) + each.unnamed for each in self.with_engines)

    @property
    def top(self):
        return self.team if self.team and self.team.here else self


class World:
    def __init__(self, chance):
        self.parties, self.humans, self.departed = [], [], 0
        self._surnames, self._numbers = (
            iter(chance.sample(_SURNAMES, len(_SURNAMES))),
            itertools.count(11),
        )
        # By the id of a check-in: whom it was for, their party, and which stay.
        self.check_ins = {}
        # By their unique words: the author of each log line, and the two people of each rating.
        self.lines, self.ratings = {}, {}
        # False once someone has recorded what is not so. The pages must still agree.
        self.exact = True

    def human(self, name=""):
        self.humans.append(
            Human(name or f"{_GIVEN[len(self.humans) % len(_GIVEN)]} {next(self._surnames)}")
        )
        return self.humans[-1]

    def party(self, kind, members=0, unnamed=0, team=None, name=""):
        number = 0 if kind == "person" else next(self._numbers)
        made = Party(
            kind, self.human(name), number, [self.human() for _ in range(members)], unnamed
        )
        made.team = team
        for each in made.people:
            each.party = made
        if team:
            team.engines.append(made)
        self.parties.append(made)
        return made

    def arrive(self, party, engines=()):
        for each in (party, *engines):
            each.here, each.stay = True, each.stay + 1
            each.check_ins, each.checkout, each.mistakes, each.supervisor = set(), "", set(), None
            for human in each.people:
                human.listed = False

    def leave(self, party):
        self.departed += party.size
        for each in party.with_engines:
            each.here = False
            for human in each.people:
                human.positions.clear()

    def note(self, check_in, thing, party):
        self.check_ins[check_in] = thing, party, party.stay
        party.check_ins.add(check_in)

    @property
    def present(self):
        return [each for each in self.parties if each.here]

    @property
    def count(self):
        return sum(each.size for each in self.present if each.top is each)

    def meaning(self, card, cards):
        """The human or the party on a card, as an onlooker could tell, if still here."""
        if card["status"] in {"expected", "released"}:
            return None
        line = [card]
        while line[-1]["parent"] in cards and len(line) < 9:
            line.append(cards[line[-1]["parent"]])
        noted = [self.check_ins[each["id"]] for each in line if each["id"] in self.check_ins]
        if any(stay != party.stay or not party.here for _, party, stay in noted):
            return None
        if card["id"] in self.check_ins and card["kind"] == "person":
            return self.check_ins[card["id"]][0]
        if card["kind"] == "person":
            found = next((each for each in self.humans if each.name == card["name"]), None)
            return found if found and found.party.here else None
        number = int(re.findall(r"\d+", card["name"])[-1])
        return next((each for each in self.present if each.number == number), None)

    def are_one(self, one, other, cards):
        """Whether a recorder should merge two cards. A leader's own check-in is their unit's."""
        things = [self.meaning(each, cards) for each in (one, other)]
        if one["kind"] == other["kind"]:
            return things[0] is things[1] is not None
        person, unit = (one, other) if one["kind"] == "person" else (other, one)
        return (
            None not in things and person["kind"] == "person" and person["name"] == unit["leader"]
        )

    def oversees(self, reader, human):
        """Whether the roles let one person read another's log."""
        above = [human.party, *([human.party.team] if human.party.team else [])]
        theirs = any(reader in {each.leader, each.supervisor} for each in above)
        return theirs or bool(reader.positions & {"documentation", "planning_chief"})
