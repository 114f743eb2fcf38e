"""Steps: people are ordered, arrive, check in more than once, and are sorted out by the desk."""

from tests.system.simulator.desk import cards_of, recorder


def order(play, chance):
    party = _new_party(play.world, chance, chance.choice(["crew", "strike_team"]))
    party.order = f"{'C' if party.kind == 'crew' else 'E'}-{party.number}"
    rows = [f"{party.order},{party.name},{party.kind.replace('_', ' ')}"]
    if party.kind == "strike_team":
        play.world.party("engine", unnamed=chance.randint(0, 2), team=party)
    for n, engine in enumerate(party.engines, 1):
        engine.order = f"{party.order}.{n}"
        rows.append(f"{engine.order},{engine.name},engine")
    if party.kind == "crew" and chance.random() < 0.7:
        rows += [f"{party.order}.{n},{e.name},person" for n, e in enumerate(party.people, 1)]
    play.import_file("\n".join(["Request,Name,Kind", *rows]))
    return f"The desk imports an order: {'; '.join(rows)}"


def arrive(play, chance):
    world = play.world
    due = [each for each in world.parties if each.order and not each.stay]
    due = [
        each
        for each in due
        if not each.team
        or (
            each is each.team.engines[-1]
            and each.team.stay <= each.team.here
            and not each.team.checkout
        )
    ]
    if due and chance.random() < 0.7:
        party = chance.choice(due)
    else:
        party = _new_party(world, chance, chance.choice(["person", "crew", "crew", "strike_team"]))
    # The last engine of a team that was ordered travels by itself.
    world.arrive(party, party.engines[:-1] if party.order else party.engines)
    return f"{party.name} arrives. {check_in(play, chance, party)}"


def come_back(play, chance):
    gone = [each for each in play.world.parties if each.stay and not (each.here or each.team)]
    if party := chance.choice(gone or [None]):
        party.order = ""
        for engine in party.engines:
            engine.order = ""
        party.engines = [each for each in party.engines if not each.here]
        play.world.arrive(party, party.engines)
        return f"{party.name} comes back. {check_in(play, chance, party)}"
    return None


def namesake(play, chance):
    alone = [
        each for each in play.world.present if each.kind == "person" and not each.leader.positions
    ]
    if first := chance.choice(alone or [None]):
        party = play.world.party("person", name=first.name)
        party.leader.agency = chance.choice(["Sample Fire", "Other Fire"])
        play.world.arrive(party)
        return f"Another {party.name} arrives. {check_in(play, chance, party)}"
    return None


def check_in_again(play, chance):
    """Check in a second time: the same party, or one of its engines if it is a team."""
    staying = [
        each for each in play.world.present if _open(each) and each not in play.staff.values()
    ]
    return check_in(play, chance, chance.choice(staying)) if staying else None


def check_in_alone(play, chance):
    """Someone whom a list has named scans the poster."""
    named = [each for p in play.world.present if _open(p) for each in p.members if each.listed]
    if human := chance.choice(named or [None]):
        phone = _phone_of(play, chance, human)
        play.world.note(
            _as_themselves(play, phone, human, station=play.camp.station), human, human.party
        )
        return (
            f"{human.name}, who is listed in {human.party.name}, checks in alone on {phone.label}"
        )
    return None


def join(play, chance):
    crews = [each for each in play.world.present if _open(each) and each.kind == "crew"]
    crews = [each for each in crews if play.codes.get((each, each.stay))]
    if not (party := chance.choice(crews or [None])):
        return None
    human, extra = chance.choice([*party.members, None]), {}
    if human is None:
        human, extra = play.world.human(), {"extra": "yes"}
        # A later head count would include this person, so the party checks in no more.
        party.mistakes.add("joined")
        human.party = party
        party.members.append(human)
    phone, code = _phone_of(play, chance, human), {"team": play.codes[party, party.stay], **extra}
    if chance.random() < 0.5:
        made = _as_themselves(play, phone, human, **code)
    else:
        made = _as_themselves(play, phone, human, station=play.camp.station)
        party.check_ins.add(play.save(phone, "team.join", **code))
    play.world.note(made, human, party)
    human.listed = True
    how = ", as an extra" * bool(extra)
    return f"{human.name} joins {party.name} by its code on {phone.label}{how}"


def list_someone(play, chance):
    crews = [each for each in play.world.present if _open(each) and each.members]
    party, phone = chance.choice(crews or [None]), recorder(play, chance)
    if party and phone and (cards := cards_of(play, phone, party)):
        human, card = chance.choice(party.members), chance.choice(cards)
        if card["id"] not in party.mistakes:
            party.check_ins.add(
                play.save(phone, "checkin.add", resource=card["id"], person_name=human.name)
            )
            human.listed = True
            return f"{phone.label} lists {human.name} in {party.name}"
    return None


def check_in(play, chance, party):
    leader, walk_up = party.leader, recorder(play, chance) if chance.random() < 0.35 else None
    fields = {"name": leader.name, "agency": leader.agency, "kind": party.kind}
    if party.kind != "person":
        fields |= {"identifier": _spelled(party, chance), **_parts(party, chance)}
    if party.order and (not party.check_ins or chance.random() < 0.5):
        fields["order_number"] = party.order
    phone = walk_up or _phone_of(play, chance, leader)
    made = play.save(
        phone, "checkin", station=play.camp.station, self="no" if walk_up else "yes", **fields
    )
    play.world.note(made, leader if party.kind == "person" else party, party)
    play.walk_ups |= {made} if walk_up else set()
    said = {
        name: value for name, value in fields.items() if name not in {"agency", "kind"} and value
    }
    return f"{phone.label} checks in {said}"


def _parts(party, chance):
    if party.kind == "strike_team":
        engines = [
            each
            for each in party.engines
            if each.here and not (party.order and each is party.engines[-1])
        ]
        return {
            "unit_name": [_spelled(each, chance) for each in engines],
            "unit_leader": [each.leader.name for each in engines],
            "unit_personnel": [str(each.size) for each in engines],
        }
    if party.kind == "engine":
        travels_apart = party.order and party is party.team.engines[-1]
        if travels_apart and party.team.here and not party.check_ins and chance.random() < 0.6:
            party.mistakes.add("carries its leader")
        rides = "carries its leader" in party.mistakes
        return {
            "personnel": str(party.size + rides),
            "person_name": [party.team.leader.name] * rides,
        }
    named = party.members if chance.random() < 0.6 else party.members[: chance.randint(0, 1)]
    for each in named:
        each.listed = True
    given = party.unnamed or len(named) < len(party.members) or chance.random() < 0.3
    return {
        "person_name": [each.name for each in named],
        "personnel": str(party.size) if given else "",
    }


def _new_party(world, chance, kind):
    if kind == "crew":
        return world.party(kind, chance.randint(1, 3), chance.choice([0, 0, 2]))
    party = world.party(kind)
    for _ in range(chance.randint(1, 2) if kind == "strike_team" else 0):
        world.party("engine", unnamed=chance.randint(0, 2), team=party)
    return party


def _open(party):
    """Whether the party may check in again. It may not while it is checking out."""
    return not (
        party.checkout
        or party.top.checkout
        or "joined" in party.mistakes
        or "merged wrongly" in party.mistakes
    )


def _spelled(party, chance):
    return f"E-{party.number}" if party.kind == "engine" and chance.random() < 0.5 else party.name


def _phone_of(play, chance, human):
    if not human.phones or chance.random() < 0.3:
        human.phones.append(
            play.new_phone(f"{human.name}’s phone", chance.choice([0, 0, 0, -20, 20]))
        )
    return chance.choice(human.phones)


def _as_themselves(play, phone, human, **more):
    return play.save(phone, "checkin", name=human.name, agency=human.agency, self="yes", **more)
