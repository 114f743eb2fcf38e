"""The entry forms for forming, changing, handing over and joining teams."""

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

_TIME_AND_NOTE = "Another time, or a note"


@cached_until_board_changes
def _unit_rows(incident: Incident) -> list[Any]:
    """Return a row of bare values for each resource that is present and has no parent."""
    alone = Resource.units(incident)
    shown = "id team kind order_number name leader position agency resource_type"
    return db.stored(alone, *Resource.columns(shown))


@cached_until_board_changes
def _member_options(incident: Incident) -> dict[str, str]:
    """Return the label of each resource that could go into a team, by its id, with people last."""
    found = (
        (
            kind == "person",
            key,
            (f"{number} {name}".strip(), agency, resource_type and f"type {resource_type}"),
        )
        for key, team, kind, number, name, _, _, agency, resource_type in _unit_rows(incident)
        if not team and kind != "task_force"
    )
    return {
        key: ", ".join(filter(None, words)) for _, key, words in sorted(found, key=itemgetter(0))
    }


@cached_until_board_changes
def _leader_options(incident: Incident) -> dict[str, str]:
    """Return the label of each resource that could lead a team, by its id, with people first."""
    found = sorted(
        (kind != "person", (leader or name, position, f"{number} {name}".strip(), agency), key)
        for key, _, kind, number, name, leader, position, agency, _ in _unit_rows(incident)
    )
    return {key: ", ".join(dict.fromkeys(filter(None, words))) for _, words, key in found}


class Timed(EntryForm):
    """The fields that most changes to a team share."""

    at = When(
        "Time",
        hint="If empty, the time you save",
        fold=_TIME_AND_NOTE,
        description=(
            "When the change happened. By default, the entry's `made_at`. A time that is still to "
            "come is refused."
        ),
    )
    note = Text("Note", fold=_TIME_AND_NOTE)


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
    leader = Choice(
        "Leader",
        need="Choose its leader",
        style="select",
        description=(
            "The id of the card of the person who leads it, or of the unit whose leader does. That "
            "resource joins the team."
        ),
    )
    resource = Choices(
        "Resources in it",
        need="Tick the resources in it",
        description="The ids of resources that have checked in and are in no other team.",
    )
    place = Choice(
        "Place",
        hint="Leave it unchosen for where the first one is",
        style="select",
        description="The id or the name of the place on the board where the team is.",
    )

    def prepare(self, actor: Actor) -> None:
        self.leader.options = _leader_options(actor.incident)
        self.resource.options = _member_options(actor.incident)
        self.place.options = places.choices(actor.incident)


class OnTeam(Timed):
    """The base of the forms that change an existing team."""

    team = Reference(
        need="Name the team",
        description=(
            "The id of the team: its `team.form` entry or, to relieve or disband a team that an "
            "agency sent, its `checkin` entry."
        ),
    )


class Add(OnTeam):
    title = button = "Add to the team"
    resource = Choices(
        "Resources to add",
        need="Tick the resources to add",
        description=(
            "The ids of resources that have checked in and are in no other team. For a strike "
            "team, they have to be of its kind."
        ),
    )

    def prepare(self, actor: Actor) -> None:
        self.resource.options = _member_options(actor.incident)


class Remove(OnTeam):
    title = "Take out of the team"
    resource = Reference(
        need="Name the resource", description="The id of the resource to take out."
    )


class Relieve(OnTeam):
    title = button = "Relieve the leader"
    intro = "The team keeps its name and number."
    leader = Choice(
        "New leader",
        need="Choose the new leader",
        style="select",
        description=(
            "The id of the card of the person who takes over, or of the unit whose leader does. It "
            "must not be in another team."
        ),
    )

    def prepare(self, actor: Actor) -> None:
        self.leader.options = _leader_options(actor.incident)


class Rename(EntryForm):
    title = "Rename the team"
    intro = "It keeps its number and its history."
    button = "Rename"
    team = Reference(need="Name the team", description="The id of the `team.form` entry.")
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
    resource = Reference(
        description="The id of the crew, unit or team. By default, the sender's own card."
    )
    to = Choice(
        "Who takes over",
        style="select",
        description=(
            "The id of the new leader's card. Either this or `name` is required, and a team formed "
            "on the incident requires this."
        ),
    )
    name = Text(
        "Or type their name",
        attrs={"autocapitalize": "words", "autocomplete": "off"},
        description=(
            "The new leader's name, which is used in place of `to`. It is matched to someone in "
            "the crew, or else is listed as a new person."
        ),
    )

    def prepare(self, actor: Actor) -> None:
        if team := lookup.find_card(actor, self.resource.data):
            self.to.options = {each.id: _successor_label(each) for each in roster.successors(team)}
            if able(Can.RECORD, Can.TRACK)(actor):
                others = _leader_options(actor.incident).items()
                self.to.options |= {key: words for key, words in others if key != team.id}
            if team.formed:
                del self["name"]


def _successor_label(card: Resource) -> str:
    return card.name if card.kind == "person" else f"{card.leader} ({card.name})"


class Join(EntryForm):
    title = button = "Join the team"
    team = Hidden(
        need="Scan the code on your leader’s phone",
        description=(
            "The team's code, which is the last part of the address in its leader's QR code."
        ),
    )
    resource = Reference(
        description="The id of the resource that is joining. By default, the sender's own card."
    )
    extra = extra_tick()
