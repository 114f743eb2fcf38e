"""The promises, each checked through the app's own pages and lists."""

import re
from typing import NamedTuple

from tests.support import counts
from tests.system.simulator.phones import Broken

_CARD = ("name", "leader", "kind", "personnel", "parent", "status")
_DEEPEST = 6


class Record(NamedTuple):
    facts: dict
    conflicts: list
    refused: dict
    # The cards that Arrivals asks about, as looking like another.
    doubtful: set


def teams_are_a_tree(cards):
    for card in cards.values():
        above = card
        for _ in range(_DEEPEST + 1):
            above = cards.get(above["parent"]) if above else None
        if above:
            raise Broken("teams are a tree", f"{card['name']} is in a circle")


def authors_stay(play, entries):
    for each in entries:
        _stays(play, ("author", each["id"]), (each["author"], each["author_name"] or None))


def signers_stay(play):
    chief, lines = play.camp.chief, play.world.lines
    for row in chief.table("activity"):
        if row["Written by"] != lines[row["What happened"]][0].name:
            raise Broken(
                "no author or signer changes", f"{row['What happened']}: {row['Written by']}"
            )
    for row in chief.table("ratings"):
        rater, rated, _ = play.world.ratings[row["Remarks"]]
        if row["Rated by"] != rater.name or (play.world.exact and row["Name"] != rated.name):
            raise Broken(
                "no author or signer changes",
                f"{row['Remarks']}: {row['Name']}, by {row['Rated by']}",
            )


def _stays(play, key, value):
    """Check that an author's name never changes. It may be missing until they check in."""
    first = play.names.get(key)
    if first and None not in first and first != value:
        raise Broken("no author or signer changes", f"{first} became {value}")
    play.names[key] = value


def record(play):
    """All that should be the same in any order of arrival."""
    chief = play.camp.chief
    sign_offs = chief.table("sign-offs")
    for row in sign_offs:
        if row["Check-out"] == "Released" and row["Answer"] != "Signed":
            raise Broken("nobody is released with a sign-off missing", row["Resource"])
    cards = {each["id"]: each for each in chief.listed("resources")}
    facts = {
        "cards": {(key, *(each[name] for name in _CARD)) for key, each in cards.items()},
        "confirmed": {key for key in cards if _is_vouched_for(play, key, cards)},
        "sign-offs": {(r["Resource’s id"], r["Check-out"], r["Unit"]) for r in sign_offs},
        "logs": {(r["Resource"], r["Log"], r["Lines"]) for r in chief.table("logs-handed-in")},
        "ratings": {(r["Remarks"], r["Name"], r["Rated by"]) for r in chief.table("ratings")},
        "people": {(r["Name"], r["Granted positions"]) for r in chief.table("members")},
    }
    refused = {key: why for phone in play.phones.values() for key, why in phone.refused.items()}
    doubtful = {key for offer in counts.offers(chief.html("arrivals")) for key in offer}
    return Record(facts, counts.conflicts(chief), refused, doubtful)


def _is_vouched_for(play, key, cards):
    """Whether the card, or one above it, is confirmed or names someone given a position."""
    card = cards[key]
    if card["confirmed"] or play.appointed & {card["name"], card["leader"]}:
        return True
    named = (each["name"] for each in cards.values() if each["parent"] == key)
    if play.appointed & set(named):
        return True
    return card["parent"] in cards and _is_vouched_for(play, card["parent"], cards)


def same_record_or_shown(one, other):
    """Whether the two are the same. If they are not, the desk must have been told of something."""
    differing = {value for card in one.facts["cards"] ^ other.facts["cards"] for value in card}
    shown = one.conflicts or other.conflicts or differing & (one.doubtful | other.doubtful)
    if difference(one, other) and not (shown or one.refused.keys() != other.refused.keys()):
        raise Broken("another order gives the same record", difference(one, other))
    return not difference(one, other) and one.refused.keys() == other.refused.keys()


def difference(one, other):
    return "; ".join(
        f"{name}: {sorted(mine - other.facts[name], key=str)} against "
        f"{sorted(other.facts[name] - mine, key=str)}"
        for name, mine in one.facts.items()
        if mine != other.facts[name]
    )


def one_head_count(play):
    """Check that all pages agree on the head count. This changes the incident, so it runs last."""
    camp, chief, world = play.camp, play.camp.chief, play.world
    found = counts.everywhere(camp)
    here = [
        each for each in play.view.cards.values() if each["status"] not in {"expected", "released"}
    ]
    ids = {each["id"] for each in here}
    if tops := [each["id"] for each in here if each["parent"] not in ids]:
        chief.do("shift.start", resource=tops)
        chief.attempt(
            "demob.start", resource=[*tops, *(e["id"] for e in here if e["kind"] == "engine")]
        )
    working = [row for row in chief.table("hours") if "On shift" in row["Note"]]
    found["Hours"] = sum(int(row["People"] or 0) for row in working)
    left = sum(
        int(row["People checked in"]) for row in chief.table("resources") if not row["Team’s id"]
    )
    left -= found["211 lines"]
    found["Departures"] = counts.departing(chief) - (world.departed if world.exact else left)
    if world.exact:
        found["the model"] = world.count
    if len(set(found.values())) > 1:
        raise Broken("one head count", str(found))


def nobody_reads_what_is_denied(play, chance):
    world = play.world
    readers = [(human, phone) for human in world.humans for phone in human.phones]
    some = chance.sample(readers, min(len(readers), 5))
    for human, phone in (
        each for each in readers if each in some or each[0].name in play.appointed
    ):
        if phone.person.get("forms/226").status_code == 200 and "medical" not in human.positions:
            raise Broken("nobody reads what is denied", f"{phone.label} reads the injury log")
    for human, phone in some:
        person, said = phone.person, ""
        for key in chance.sample(sorted(play.view.cards), min(len(play.view.cards), 4)):
            said += person.get(f"logs/{key}").text
            _may_open(play, human, phone, play.view.cards[key])
        own = person.html("log")
        said += own + person.get("lists/activity.csv").text + person.get("ratings").text
        for text in re.findall(r"Line \d+\.", said):
            author = world.lines[text][0]
            if not (
                author is human
                or world.oversees(human, author)
                or world.lines[text][1] != author.party.stay
            ):
                raise Broken(
                    "nobody reads what is denied", f"{phone.label} reads {author.name}’s log"
                )
        for text in re.findall(r"Rating \d+\.", said):
            rater, rated, shared = world.ratings[text]
            if not (human is rater or (shared and human is rated)):
                raise Broken("nobody reads what is denied", f"{phone.label} reads {text}")
        _keeps_their_own(play, human, phone, own)


def _may_open(play, human, phone, card):
    """Someone with no position opens only the cards of those whom they came with."""
    thing = play.world.meaning(card, play.view.cards)
    party = getattr(thing, "party", thing)
    stranger = (
        party
        and party.top is not human.party.top
        and party.team is not human.party
        and not human.positions
    )
    if stranger and phone.person.get(f"resources/{card['id']}").status_code != 404:
        raise Broken("nobody reads what is denied", f"{phone.label} opens {card['name']}")


def _keeps_their_own(play, human, phone, page):
    """Check that each phone a person checked in on shows all their log lines of this stay."""
    party = human.party
    if party.here and any(each["id"] in party.check_ins for each in phone.copies):
        for text, (author, stay) in play.world.lines.items():
            if (author, stay) == (human, party.stay) and text not in page:
                raise Broken("a person is one on all their phones", f"{phone.label} lacks {text}")
