"""A story is a list of steps, each with its own dice, so that any of them can be left out."""

import random
import re

from tests.system.simulator import arriving, checks, desk, working
from tests.system.simulator.phones import Broken
from tests.system.simulator.play import Play, in_another_order

_STAFF = ("recorder", "resources", "demob", "supply", "supervisor", "branch_director")


def look(play, chance):
    phones = [each for each in play.phones.values() if chance.random() < 0.75]
    chance.shuffle(phones)
    play.look(phones)
    _read_team_codes(play, phones)
    return f"In range: {', '.join(each.label for each in phones)}"


def send(play, chance):
    """A phone gets some of its outbox in, and may not hear back."""
    if phone := chance.choice([each for each in play.phones.values() if each.outbox] or [None]):
        count, lost = chance.randint(1, len(phone.outbox)), chance.random() < 0.3
        phone.send(phone.outbox[:count], reply_is_lost=lost)
        return f"{phone.label} sends {count}{', and the reply is lost' * lost}"
    return None


def back_up(play, _chance):
    play.stage.back_up()
    return "The server takes a backup"


def restore(play, chance):
    """Either every phone returns at once and all must be as it was, or the day just goes on."""
    at_once = chance.random() < 0.5
    if at_once:
        play.everyone_returns(chance)
        before = checks.record(play)
    play.stage.restore()
    play.restored = True
    play.script.append(("restore",))
    play.tell(f"The server is restored{', and every phone returns' * at_once}")
    if at_once:
        play.everyone_returns(chance)
        if different := checks.difference(before, checks.record(play)):
            raise Broken("a restore brings everything back", different)


def catch_up(play, chance):
    """A quiet spell, in which everything gets in and the recorder works through Arrivals."""
    play.everyone_returns(chance)
    play.tell("Every phone comes into range")
    desk.tidy_up(play, chance)
    _read_team_codes(play, play.phones.values())


def see_off(play, chance):
    """A check-out from start to finish, with Demob in range until it saves the release."""
    desks = [desk.staffed(play, each) for each in ("demob", "supply")]
    for step in (working.check_out, working.sign):
        if not (words := step(play, chance)):
            return None
        play.tell(words)
        play.look(desks)
    return working.release(play, chance)


# How often each is tried. Many can only be taken at the right moment, and otherwise do nothing.
STEPS = {
    look: 12,
    catch_up: 5,
    send: 7,
    back_up: 1,
    restore: 0.7,
    arriving.order: 2,
    arriving.arrive: 6,
    arriving.come_back: 10,
    arriving.namesake: 2,
    arriving.check_in_again: 7,
    arriving.check_in_alone: 3,
    arriving.join: 4,
    arriving.list_someone: 2,
    desk.confirm: 5,
    desk.merge: 12,
    desk.merge_namesakes: 6,
    desk.unmerge: 3,
    desk.turn_a_duplicate_away: 12,
    desk.withdraw_or_restore_a_recorder: 1,
    desk.grant: 3,
    working.log: 6,
    working.shift: 2,
    working.hand_over: 12,
    working.supervise: 8,
    working.rate: 10,
    working.check_out: 6,
    working.sign: 12,
    working.release: 14,
    see_off: 3,
}
_BLUNDERS = {desk.blunder: 12, working.demob_blunder: 12}


def story(seed):
    """Each story leaves some kinds of step out, so that the others meet more often."""
    chance = random.Random(seed)
    usual = {look, catch_up, arriving.arrive, desk.confirm, desk.merge}
    weights = {step: n for step, n in STEPS.items() if step in usual or chance.random() < 0.8}
    weights |= _BLUNDERS if seed % 4 == 3 else {}
    steps = chance.choices(list(weights), list(weights.values()), k=chance.randint(70, 130))
    return [(step, chance.getrandbits(32)) for step in steps]


def play_out(stage, seed, steps):
    """What was told, and the promise that was broken, if one was."""
    play, chance = Play(stage, seed), random.Random(seed)
    try:
        _open_the_desks(play)
        for step, dice in steps:
            if words := step(play, random.Random(dice)):
                play.tell(words)
                play.done[step.__name__] += 1
        catch_up(play, chance)
        checks.record(play)
        checks.signers_stay(play)
        if play.world.exact:
            checks.nobody_reads_what_is_denied(play, chance)
        checks.one_head_count(play)
        in_another_order(stage, play)
    except Broken as broken:
        return play, broken
    except AssertionError as failed:
        return play, Broken("every page opens", str(failed)[:300])
    return play, None


def shrunk(stage, seed, steps, promise):
    """The fewest steps found that break the same promise."""
    size = len(steps) // 2
    while size:
        start, before = 0, len(steps)
        while start < len(steps):
            fewer = steps[:start] + steps[start + size :]
            _, broken = play_out(stage, seed, fewer)
            if broken and broken.args[0] == promise:
                steps = fewer
            else:
                start += size
        size = size // 2 if size > 1 or len(steps) == before else 1
    return steps


def _open_the_desks(play):
    for position in _STAFF:
        party = play.staff[position] = play.world.party("person")
        play.world.arrive(party)
        human, phone = party.leader, play.new_phone(position)
        human.phones, human.positions = [phone], {position}
        made = play.save(
            phone,
            "checkin",
            station=play.camp.station,
            name=human.name,
            agency=human.agency,
            self="yes",
        )
        play.world.note(made, human, party)
        play.staff_cards.add(made)
        phone.sync()
    play.look([play.chief])
    for position, party in play.staff.items():
        play.save(play.chief, "checkin.confirm", resource=min(party.check_ins))
        play.save(
            play.chief, "position.grant", member=party.leader.phones[0].person.id, position=position
        )
    play.look(list(play.phones.values()))
    play.stage.back_up()


def _read_team_codes(play, phones):
    for party in (each for each in play.world.present if each.kind == "crew"):
        for phone in (
            each for each in party.leader.phones if each in phones and each.knows(party.check_ins)
        ):
            found = (party, party.stay) not in play.codes and re.search(
                r"/team/([\w-]+)(\.\w+)#", phone.person.html("card")
            )
            if found and found[1] in party.check_ins and found[1] not in party.mistakes:
                play.codes[party, party.stay] = found[1] + found[2]
