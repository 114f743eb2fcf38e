"""The front of a T-card, for the screen and for paper."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import date, datetime

from fieldapp.field.demob.models import Travel
from fieldapp.field.hours import work_days
from fieldapp.resources import hierarchy
from fieldapp.resources.models import Resource
from fieldapp.resources.vocabulary import TEAMS
from fieldapp.tracking.board import cards
from fieldapp.tracking.teams import roster

_YES_NO = {"yes": "Yes", "no": "No"}


@dataclass(frozen=True)
class Front:
    resource: Resource
    colour: str
    people: int
    last_day: date | None
    # What is in it, as the card lists it.
    parts: list[Resource]
    # Each block below the tab, with its official title.
    blocks: list[tuple[str, str]]

    @property
    def card(self) -> cards.Colour:
        return cards.COLOURS[self.colour]

    @property
    def tab(self) -> str:
        return self.resource.kind if self.resource.kind in TEAMS else ""

    @property
    def kind_and_type(self) -> str:
        r = self.resource
        return " / ".join(filter(None, (r.category, r.described, r.resource_type)))


def describe_front(r: Resource, when: Callable[[datetime | None], str]) -> Front:
    if r.formed:
        parts = [
            each for each in roster.listed(r) if each.id != r.led_by_id or each.kind != "person"
        ]
    else:
        parts = r.parts()
    colour = cards.colour(r, (part.kind for part in parts))
    people = hierarchy.headcounts([r])[r.id]
    return Front(r, colour, people, work_days.last_day(r), parts, blocks(r, colour, parts, when))


def blocks(
    r: Resource, colour: str, parts: list[Resource], when: Callable[[datetime | None], str]
) -> list[tuple[str, str]]:
    aircraft, travels = colour in {"helicopter", "fixed_wing"}, colour in {"crew", "person"}
    travel = Travel.latest([r]).get(r.id)
    noted = (f"{each.text}, {when(each.at)}" for each in cards.remarks([r])[r.id])
    qualified = r.qualifications and f"Other qualifications: {r.qualifications}"
    who = "Name" if colour == "person" else "Pilot Name" if aircraft else "Leader Name"
    listed = "Crew/Team ID #(s) or Name(s)" if colour == "crew" else "Resource ID #(s) or Name(s)"
    units = "\n".join(_part(part, r) for part in parts)
    # A title, its answer, and whether this colour of card has the block even when it is empty.
    every = (
        ("Date/Time Checked In", "" if r.expected or r.formed else when(r.checked_in_at), True),
        (who, r.name if r.kind == "person" else r.in_charge, True),
        ("Primary Contact Information", r.contact, not aircraft),
        (listed, units, not (aircraft or colour == "person")),
        ("Manifest", _YES_NO.get(r.manifest, ""), travels),
        ("Total Weight", r.weight, travels),
        ("Method of Travel to Incident", r.travel_method, travels),
        ("Home Base", r.home_unit, True),
        ("Departure Point", r.departure_point, True),
        ("ETD", when(r.departed_at), True),
        ("ETA", when(r.eta), True),
        ("Transportation Needs at Incident", r.transport_needs, travels),
        ("Destination Point", travel.destination if travel else "", aircraft),
        ("ETA at Destination", when(travel.arrives_at) if travel else "", False),
        ("Date/Time Ordered", when(r.ordered_at), True),
        ("Date/Time Confirmed", when(r.transport_confirmed_at), False),
        ("Manufacturer", r.make, colour == "fixed_wing"),
        ("Remarks", "\n".join(filter(None, (r.remarks, qualified, *noted))), True),
    )
    return [(title, answer) for title, answer, always in every if answer or always]


def _part(part: Resource, team: Resource) -> str:
    if part.kind == "person":
        return " - ".join(filter(None, (part.name, part.position)))
    unit = f"{part.agency} {part.name}".strip()
    if team.kind == "task_force" and part.resource_type:
        unit += f" ({roster.code(roster.kind_of(part), roster.type_of(part))})"
    if part.leader in {"", part.name}:
        return unit
    return f"{unit} - {part.leader}" + (f" + {part.headcount - 1}" if part.headcount > 1 else "")
