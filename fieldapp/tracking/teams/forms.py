from operator import itemgetter
from typing import Any

from fieldapp.core import db
from fieldapp.core.access.actor import Actor, able
from fieldapp.core.access.permissions import Can
from fieldapp.core.incidents.board_cache import cached_until_board_changes
from fieldapp.core.incidents.models import Incident
from fieldapp.field.checkin.forms import extra_tick
from fieldapp.forms import Choice, Choices, EntryForm, Hidden, Reference, Text, When
from fieldapp.resources import lookup
from fieldapp.resources.models import Resource
from fieldapp.resources.vocabulary import KINDS, TEAMS
from fieldapp.tracking.board import places
from fieldapp.tracking.teams import roster

_MORE = "Another time, or a note"


@cached_until_board_changes
def _alone(incident: Incident) -> list[Any]:
    alone = Resource.units(incident)
    shown = "id team kind order_number name leader position agency resource_type"
    return db.stored(alone, *Resource.columns(shown))


@cached_until_board_changes
def _free(incident: Incident) -> dict[str, str]:
    """What could go into a team."""
    found = (
        (kind == "person", key, (f"{number} {name}".strip(), agency, sort and f"type {sort}"))
        for key, team, kind, number, name, _, _, agency, sort in _alone(incident)
        if not team and kind != "task_force"
    )
    return {
        key: ", ".join(filter(None, words)) for _, key, words in sorted(found, key=itemgetter(0))
    }


@cached_until_board_changes
def _leaders(incident: Incident) -> dict[str, str]:
    found = sorted(
        (kind != "person", (leader or name, position, f"{number} {name}".strip(), agency), key)
        for key, _, kind, number, name, leader, position, agency, _ in _alone(incident)
    )
    return {key: ", ".join(dict.fromkeys(filter(None, words))) for _, words, key in found}


class Timed(EntryForm):
    at = When("Time", hint="If empty, the time you save", fold=_MORE)
    note = Text("Note", fold=_MORE)


class FormTeam(Timed):
    title = "Form a team"
    intro = "It takes the incident’s next number, and its cards move together."
    button = "Form the team"
    kind = Choice(
        "What it is",
        {key: KINDS[key] for key in TEAMS},
        hint="A strike team is all of one kind",
        need="Choose strike team or task force",
        style="chips",
    )
    leader = Choice("Leader", need="Choose its leader", style="select")
    resource = Choices("Resources in it", need="Tick the resources in it")
    place = Choice("Place", hint="Leave it unchosen for where the first one is", style="select")

    def prepare(self, actor: Actor) -> None:
        self.leader.options, self.resource.options = _leaders(actor.incident), _free(actor.incident)
        self.place.options = places.choices(actor.incident)


class OnTeam(Timed):
    team = Reference(need="Name the team")


class Add(OnTeam):
    title = button = "Add to the team"
    resource = Choices("Resources to add", need="Tick the resources to add")

    def prepare(self, actor: Actor) -> None:
        self.resource.options = _free(actor.incident)


class Remove(OnTeam):
    title = "Take out of the team"
    resource = Reference(need="Name the resource")


class Relieve(OnTeam):
    title = button = "Relieve the leader"
    intro = "The team keeps its name and number."
    leader = Choice("New leader", need="Choose the new leader", style="select")

    def prepare(self, actor: Actor) -> None:
        self.leader.options = _leaders(actor.incident)


class Rename(EntryForm):
    title = "Rename the team"
    intro = "It keeps its number and its history."
    button = "Rename"
    team = Reference(need="Name the team")
    name = Text("New name", need="Enter the new name")


class Disband(OnTeam):
    title = button = "Disband the team"
    intro = "Its resources go back to their own cards, where they now are. This cannot be undone."


class HandOver(EntryForm):
    title = "Hand over"
    intro = (
        "They get the card, the roster and the check-out. Each keeps their own logs and ratings."
    )
    button = "Hand it over"
    resource = Reference()
    to = Choice("Who takes over", style="select")
    name = Text("Or type their name", attrs={"autocapitalize": "words", "autocomplete": "off"})

    def prepare(self, actor: Actor) -> None:
        if team := lookup.by_id(actor, self.resource.data):
            self.to.options = {each.id: _successor(each) for each in roster.successors(team)}
            if able(Can.RECORD, Can.TRACK)(actor):
                others = _leaders(actor.incident).items()
                self.to.options |= {key: words for key, words in others if key != team.id}
            if team.formed:
                del self["name"]


def _successor(card: Resource) -> str:
    return card.name if card.kind == "person" else f"{card.leader} ({card.name})"


class Join(EntryForm):
    title = button = "Join the team"
    team = Hidden(need="Scan the code on your leader’s phone")
    resource = Reference()
    extra = extra_tick()
