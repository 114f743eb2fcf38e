"""Steps: what recorders and the chief do, from pages that may be out of date."""

import itertools

from tests.support import counts

_TIDYING = 60


def staffed(play, position):
    """The phone of whoever holds a position, as far as their own pages say."""
    human = play.staff[position].leader
    return human.phones[0]


def recorder(play, chance):
    """A recorder's phone. One whose position was withdrawn works on until the phone hears of it."""
    position = chance.choice(["recorder", "resources"])
    phone, changes = staffed(play, position), play.withdrawals if position == "resources" else []
    return None if sum(phone.knows([each]) for each in changes) % 2 else phone


def cards_of(play, phone, thing):
    cards = phone.view.cards
    thing = thing.leader if getattr(thing, "kind", "") == "person" else thing
    return [each for each in cards.values() if play.world.meaning(each, cards) is thing]


def confirm(play, chance):
    phone = recorder(play, chance)
    cards = phone.view.cards if phone else {}
    waiting = [
        each for each in cards.values() if not each["confirmed"] and play.world.meaning(each, cards)
    ]
    card = chance.choice([each for each in waiting if not each["parent"]] or [None])
    if card and not _turned_away(play, card):
        play.save(phone, "checkin.confirm", resource=card["id"])
        return f"{phone.label} confirms {card['name']}"
    return None


def merge(play, chance):
    phone = recorder(play, chance)
    cards = phone.view.cards if phone else {}
    pairs = [
        pair for pair in itertools.permutations(cards.values(), 2) if _to_merge(play, *pair, cards)
    ]
    if pairs:
        one, other = chance.choice(pairs)
        play.save(phone, "checkin.merge", resource=one["id"], into=other["id"])
        return f"{phone.label} merges {_called(one)} into {_called(other)}"
    return None


def _called(card):
    return f"{card['name']} ({card['id'][:4]})"


def _to_merge(play, one, other, cards):
    kin = one["parent"] == other["id"] or other["parent"] == one["id"]
    return not kin and play.world.are_one(one, other, cards)


def merge_namesakes(play, chance):
    alone = [
        each
        for each in play.world.present
        if each.kind == "person" and not (each.mistakes or each.checkout)
    ]
    pairs = [(a, b) for a, b in itertools.permutations(alone, 2) if a.name == b.name]
    phone = recorder(play, chance)
    if not (pairs and phone):
        return None
    both = chance.choice(pairs)
    cards = [cards_of(play, phone, each) for each in both]
    if not all(len(each) == 1 for each in cards) or not all(phone.knows(p.check_ins) for p in both):
        return None
    made = play.save(phone, "checkin.merge", resource=cards[0][0]["id"], into=cards[1][0]["id"])
    play.to_unmerge.append((made, cards[0][0]["id"], both))
    for each in both:
        each.mistakes.add("merged wrongly")
    return f"{phone.label} merges the two called {both[0].name}, by mistake"


def unmerge(play, chance, phone=None):
    phone = phone or recorder(play, chance)
    if not (phone and (seen := [each for each in play.to_unmerge if phone.knows(each[:1])])):
        return None
    play.to_unmerge.remove(seen[0])
    _, card, both = seen[0]
    made = play.save(phone, "checkin.unmerge", resource=card)
    for each in both:
        each.mistakes ^= {"merged wrongly", "unmerged"}
        each.check_ins.add(made)
    return f"{phone.label} unmerges the two called {both[0].name}"


def turn_a_duplicate_away(play, chance):
    """Turn away a duplicate that a recorder entered, if it has no more people than the other."""
    phone = recorder(play, chance)
    for party in chance.sample(play.world.present, len(play.world.present)) if phone else ():
        cards = cards_of(play, phone, party)
        plain = len(party.check_ins) == len(cards) == 2 and not (
            party.mistakes or party.order or party.team or party.engines
        )
        entered = [each for each in cards if each["id"] in play.walk_ups]
        same = plain and cards[0]["personnel"] == cards[1]["personnel"]
        if same and entered and not _has_merged(phone, cards):
            party.mistakes |= {entered[0]["id"], "joined"}
            party.check_ins.add(
                play.save(phone, "checkin.turn_away", resource=entered[0]["id"], reason="In twice")
            )
            return f"{phone.label} turns away one check-in of {party.name}"
    return None


def _has_merged(phone, cards):
    """A recorder remembers their own merge, even if their page does not show it yet."""
    merges = (e for e in (*phone.outbox, *phone.copies) if e["kind"] == "checkin.merge")
    return any(each["fields"]["into"] == card["id"] for each in merges for card in cards)


def _turned_away(play, card):
    return any(card["id"] in each.mistakes for each in play.world.parties)


def withdraw_or_restore_a_recorder(play, chance):
    human = play.staff["resources"].leader
    named = {"member": human.phones[0].person.id, "position": "resources"}
    if len(play.withdrawals) % 2:
        play.withdrawals.append(play.save(play.chief, "position.grant", **named))
        human.positions.add("resources")
        return f"The chief grants {human.name} the position again"
    play.withdrawals.append(play.save(play.chief, "position.withdraw", **named))
    human.positions.clear()
    return f"The chief withdraws the position of {human.name}, a recorder"


def grant(play, chance):
    people = [each for party in play.world.present for each in party.people if each.phones]
    people = [
        each for each in people if play.chief.knows(each.party.check_ins) and not each.positions
    ]
    if human := chance.choice(
        [each for each in people if each.party not in play.staff.values()] or [None]
    ):
        cards = cards_of(play, play.chief, human) or cards_of(play, play.chief, human.party)
        if (
            cards
            and not human.party.mistakes
            and (human is human.party.leader or cards[0]["kind"] == "person")
        ):
            human.party.check_ins.add(play.appoint(human, cards[0]["id"]))
            return f"The chief makes {human.name} Medical Unit Leader"
    return None


def blunder(play, chance):
    """Save a random entry about random cards. The record is then untrue, but must be consistent."""
    phone = recorder(play, chance)
    cards = (
        [each for each in phone.view.cards.values() if each["id"] not in play.staff_cards]
        if phone
        else []
    )
    if len(cards) < 2:
        return None
    one, other = chance.sample(cards, 2)
    kind, fields = chance.choice(
        [
            *[("checkin.merge", {"into": other["id"]}), ("checkin.attach", {"into": other["id"]})]
            * 3,
            ("checkin.attach", {}),
            ("checkin.turn_away", {"reason": "A slip"}),
            ("checkin.confirm", {}),
            ("team.hand_over", {"to": other["id"]}),
            ("checkin.distinct", {"other": other["id"]}),
            ("checkin.unmerge", {"resource": chance.choice(sorted(play.world.check_ins))}),
        ]
    )
    play.world.exact = False
    play.save(phone, kind, **{"resource": one["id"], **fields})
    return f"{phone.label} blunders: {kind} {_called(one)}, {_called(other)} {fields}"


def tidy_up(play, chance):
    """With everything in, a recorder answers what Arrivals asks, and nothing else."""
    phone = staffed(play, "recorder")
    while unmerge(play, chance, phone):
        play.look([phone])
    for _ in range(_TIDYING):
        page, cards = phone.person.html("arrivals"), phone.view.cards
        offers = counts.offers(page)
        waiting = [each for each in cards.values() if f'<li id="r-{each["id"]}"' in page]
        for card in waiting:
            play.save(phone, "checkin.confirm", resource=card["id"])
        for one, other in () if waiting else offers[:1]:
            same = play.world.are_one(cards[one], cards[other], cards) and play.world.exact
            play.tell(
                f"Offered {_called(cards[one])} and {_called(cards[other])}: "
                f"{'merged' if same else 'different'}"
            )
            play.save(
                phone,
                *(["checkin.merge"] if same else ["checkin.distinct"]),
                resource=one,
                **{"into" if same else "other": other},
            )
        if not (waiting or offers):
            for each in play.phones.values():
                each.view = play.view
            return
        play.look([phone])
