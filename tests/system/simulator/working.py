"""Steps: logs, shifts, ratings, hand-overs, and going home."""

from tests.support.people import MET
from tests.system.simulator.desk import cards_of, staffed


def _on_their_own_phones(play):
    """Each person who is here, with each phone that they have checked in on in this stay."""
    return [
        (human, phone)
        for party in play.world.present
        for human in party.people
        for phone in human.phones
        if any(
            e["id"] in party.check_ins and e["kind"] == "checkin" and e["fields"]["self"] == "yes"
            for e in (*phone.copies, *phone.outbox)
        )
    ]


def log(play, chance):
    human, phone = chance.choice(_on_their_own_phones(play))
    text = f"Line {len(play.world.lines)}."
    play.world.lines[text] = human, human.party.stay
    play.save(phone, "log", text=text)
    return f"{phone.label} logs “{text}”"


def shift(play, chance):
    _, phone = chance.choice(_on_their_own_phones(play))
    kind = chance.choice(["shift.end", "shift.start"])
    play.save(phone, kind)
    return f"{phone.label} saves {kind}"


def hand_over(play, chance):
    """Once the leader's page shows the crew as one card."""
    leaders = [
        (h, phone)
        for h, phone in _on_their_own_phones(play)
        if h is h.party.leader and h.party.members
    ]
    human, phone = chance.choice(leaders or [(None, None)])
    card = human and _settled_card(play, phone, human.party)
    if not card or human.party.checkout:
        return None
    party, new = human.party, chance.choice(human.party.members)
    theirs = cards_of(play, phone, new)
    ways = [("team.hand_over", {"name": new.name}), ("checkin.edit", {"leader": new.name})]
    kind, fields = chance.choice(
        [*ways, *(("team.hand_over", {"to": each["id"]}) for each in theirs)]
    )
    party.check_ins.add(play.save(phone, kind, resource=card["id"], **fields))
    party.members[party.members.index(new)], party.leader, human.listed = human, new, True
    return f"{phone.label} hands {party.name} over to {new.name}, by {kind} {sorted(fields)}"


def supervise(play, chance):
    party, phone = chance.choice(play.world.present), staffed(play, "recorder")
    boss = play.staff[chance.choice(["supervisor", "branch_director"])].leader
    card = _settled_card(play, phone, party)
    if card and party.top is party and party not in play.staff.values():
        made = play.save(
            phone, "supervisor.assign", resource=card["id"], supervisor=boss.phones[0].person.id
        )
        party.supervisor = boss
        play.assignments.append((made, party, party.stay, boss))
        return f"{phone.label} puts {party.name} under {boss.name}"
    return None


def rate(play, chance):
    boss = play.staff[chance.choice(["supervisor", "branch_director"])].leader
    phone = boss.phones[0]
    seen = {
        party: them
        for made, party, stay, them in play.assignments
        if stay == party.stay and phone.knows([made])
    }
    party = chance.choice(
        [each for each in seen if seen[each] is boss and "merged wrongly" not in each.mistakes]
        or [None]
    )
    human = party and chance.choice(party.people)
    cards = (
        []
        if not party
        else [
            *cards_of(play, phone, human),
            *(c for c in cards_of(play, phone, party) if c["leader"] == human.name),
        ]
    )
    if not cards:
        return None
    text, shared = f"Rating {len(play.world.ratings)}.", chance.random() < 0.7
    play.world.ratings[text] = boss, human, shared
    how = "share" if shared else "private"
    play.save(
        phone, "rating", resource=chance.choice(cards)["id"], remarks=text, discussion=how, **MET
    )
    return f"{phone.label} rates {human.name}: “{text}”"


def check_out(play, chance):
    phone = staffed(play, "demob")
    free = [
        each
        for each in play.world.present
        if not (
            each.checkout or each.top.checkout or any(e.checkout for e in each.engines if e.here)
        )
    ]
    party = chance.choice(
        [
            each
            for each in free
            if each not in play.staff.values() and "carries its leader" not in each.mistakes
        ]
        or [None]
    )
    if party and (card := _settled_card(play, phone, party)):
        party.checkout, party.card = (
            play.save(phone, "demob.start", resource=card["id"], units="supply"),
            card["id"],
        )
        party.signed = ""
        return f"{phone.label} starts the check-out of {party.name}"
    return None


def sign(play, chance):
    phone = staffed(play, chance.choice(["supply", "demob"]))
    due = [each for each in play.world.present if each.checkout and not each.signed]
    if party := chance.choice([each for each in due if _has_seen(phone, each.checkout)] or [None]):
        party.signed = play.save(phone, "demob.sign", unit="supply", **_naming(party))
        return f"{phone.label} signs {party.name} off"
    return None


def release(play, chance):
    """Now and then it is cancelled or released by mistake, and Demob takes that back."""
    phone = staffed(play, "demob")
    ready = [each for each in play.world.present if each.checkout and _has_seen(phone, each.signed)]
    if not (party := chance.choice(ready or [None])):
        return None
    if slip := chance.choice(["", "", "", "demob.cancel", "demob.release"]):
        play.save(phone, slip, **_naming(party))
        if chance.random() < 0.5:
            phone.sync()
        play.save(phone, "demob.undo", **_naming(party))
        return f"{phone.label} saves {slip} for {party.name} by mistake, and undoes it"
    play.save(phone, "demob.release", **_naming(party))
    play.world.leave(party)
    return f"{phone.label} releases {party.name}"


def demob_blunder(play, chance):
    """Two desks and a signer, none waiting to hear what the others did."""
    phone = chance.choice([play.chief, staffed(play, "demob"), staffed(play, "supply")])
    cards = [
        each
        for each in phone.view.cards.values()
        if each["id"] not in play.staff_cards and each["status"] != "expected"
    ]
    if not cards:
        return None
    started = [
        each for each in play.world.parties if each.checkout and _has_seen(phone, each.checkout)
    ]
    named = (
        _naming(chance.choice(started))
        if started and chance.random() < 0.7
        else {"resource": chance.choice(cards)["id"]}
    )
    kinds = ["demob.sign", "demob.hold"]
    kinds += (
        []
        if phone is staffed(play, "supply")
        else ["demob.release", "demob.release", "demob.cancel", "demob.undo", "demob.start"]
    )
    kind, play.world.exact = chance.choice(kinds), False
    play.save(phone, kind, unit="supply", units="", reason="A slip", remarks="A slip", **named)
    return f"{phone.label} blunders: {kind} {named['resource'][:4]}"


def _naming(party):
    return {"resource": party.card, "checkout": party.checkout}


def _has_seen(phone, entry_id):
    return phone.knows([entry_id]) or any(
        each["id"] == entry_id for each in (*phone.outbox, *phone.copies)
    )


def _settled_card(play, phone, party):
    """Its one card, if this phone's pages have it whole, with no duplicate of it or its people."""
    cards, everyone = cards_of(play, phone, party), party.top.with_engines
    known = all(
        phone.knows(each.check_ins) and "merged wrongly" not in each.mistakes for each in everyone
    )
    if not (known and len(cards) == 1 and cards[0]["confirmed"]):
        return None
    things = [*everyone, *(human for each in everyone for human in each.people)]
    found = {id(thing): cards_of(play, phone, thing) for thing in things}
    tops = {
        card["id"]
        for some in found.values()
        for card in some
        if not card["parent"] or phone.view.cards.get(card["parent"], card)["status"] == "expected"
    }
    return cards[0] if len(tops) == 1 and all(len(some) < 2 for some in found.values()) else None
