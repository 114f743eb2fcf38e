"""Finds who typed a position at check-in, so that a chief can be asked to grant it."""

import re
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

from fieldapp.core import db
from fieldapp.core.access import positions
from fieldapp.core.access.actor import Actor, manages
from fieldapp.core.access.models import Member
from fieldapp.core.access.permissions import POSITIONS, RANKS, TITLES
from fieldapp.core.incidents.board_cache import cached_until_board_changes
from fieldapp.core.incidents.models import Incident
from fieldapp.forms import Undo
from fieldapp.resources import actor_cards, people
from fieldapp.resources.models import Resource
from fieldapp.web.switches import until
from fieldapp.web.todos import MOST_FOLLOWED, Tap, Todo, Urgency

# Words that people leave out of a title, or add to it, without meaning another position.
_FILLER = {"unit", "leader", "section", "chief", "officer", "manager", "or", "type", *RANKS, "t"}
_OTHER_NAMES = {
    "incident_commander": ("commander", "ict"),
    "planning_chief": ("plans",),
    "operations_chief": ("ops",),
    "finance_chief": ("finance", "finance admin"),
    "supervisor": ("division supervisor", "group supervisor", "div sup"),
    "recorder": ("recorder", "check in", "status check in recorder"),
    "demob": ("demob",),
    "communications": ("comms",),
    "staging": ("staging",),
    "information": ("information",),
}


class Named(NamedTuple):
    position: str
    # A key of `RANKS`, or empty.
    rank: str

    @property
    def title(self) -> str:
        return TITLES[self.position] + (f" ({self.rank})" if self.rank else "")


def _words(text: str) -> list[str]:
    # Digits are dropped, because they give a type, as in "OSC2".
    return re.findall(r"[a-z]+", text.lower())


def _essence(text: str) -> str:
    return "".join(word for word in _words(text) if word not in _FILLER)


_BY_NAME = {
    _essence(name): key
    for key, position in POSITIONS.items()
    for name in (position.title, position.code, *_OTHER_NAMES.get(key, ()))
}


@lru_cache(maxsize=2048)
def position_named(typed: str) -> Named | None:
    """Return the position that a typed job is the title or code of, as "SPUL (T)" is."""
    key, words = _BY_NAME.get(_essence(typed)), _words(typed)
    rank = next((each for each in RANKS if each in words), "trainee" if "t" in words else "")
    return Named(key, rank) if key else None


def _is_settled(member: Member, position: str) -> bool:
    """Return whether a chief has already declined or withdrawn this position."""
    return position in f"{member.declined} {member.former}".split()


def asked_by(actor: Actor) -> Named | None:
    """Return the position that the actor typed, if a chief has yet to decide on it."""
    card = actor_cards.main_card(actor)
    named = position_named(card.position) if card and not (card.gone or card.handed_to) else None
    if not named or actor.holds(named.position) or _is_settled(actor.member, named.position):
        return None
    return named


@cached_until_board_changes
def _undecided(incident: Incident) -> list[tuple[Resource, Named]]:
    typed = Resource.present(incident).where(
        Resource.position != "",
        Resource.handed_to == "",
        ~Resource.holder.endswith(people.NO_PHONE_SUFFIX),
    )
    jobs = db.stored(typed.order_by().distinct(), Resource.position)
    if not (naming := [job for (job,) in jobs if position_named(job)]):
        return []
    cards = typed.where(Resource.position << naming).order_by(Resource.first_seq, Resource.id)
    held = {
        (key, each.position) for each in positions.in_force(incident) for key in each.member.ids
    }
    found = []
    for card in db.load_related(list(cards), Resource.holder):
        named = position_named(card.position)
        is_open = named and (card.holder_id, named.position) not in held
        if named and is_open and card.holder and not _is_settled(card.holder, named.position):
            found.append((card, named))
    return found


def find_todos(actor: Actor) -> Iterator[Todo]:
    for card, named in (_undecided(actor.incident) if manages(actor) else [])[:MOST_FOLLOWED]:
        member, position = card.holder_id or "", named.position
        values = {"member": member, "position": position}
        who = filter(None, (card.agency, "" if card.confirmed_at else "not confirmed yet"))
        yield Todo(
            f"position {member}",
            Urgency.POSITION,
            f"{card.person} checked in as {named.title}",
            " · ".join(who),
            taps=(
                Tap(
                    "position.grant",
                    "Grant it",
                    values | {"rank": named.rank},
                    Undo("position.withdraw", ""),
                ),
                Tap("position.decline", "No", values),
            ),
            when=(until(("position.grant", "position.decline"), member=member, position=position),),
        )
