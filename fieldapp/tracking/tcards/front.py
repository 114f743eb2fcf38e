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
from fieldapp.web.printing.text_metrics import shorten

_YES_NO = {"yes": "Yes", "no": "No"}


@dataclass(frozen=True)
class Front:
    """What the front of a T-card shows. `colour` is a key in `cards.COLOURS`."""

    resource: Resource
    colour: str
    people: int
    last_day: date | None
    # The resources in it, as the card lists them.
    parts: list[Resource]
    # The official title and the answer of each block below the tab.
    blocks: list[tuple[str, str]]

    @property
    def card(self) -> cards.Colour:
        return cards.COLOURS[self.colour]

    @property
    def tab(self) -> str:
        """The kind of team, which says which tab of the T-card is blacked out, or ""."""
        return self.resource.kind if self.resource.kind in TEAMS else ""

    @property
    def kind_and_type(self) -> str:
        resource = self.resource
        return " / ".join(
            filter(None, (resource.category, resource.described, resource.resource_type))
        )


def describe_front(resource: Resource, format_time: Callable[[datetime | None], str]) -> Front:
    """Return the front of a resource's T-card. `format_time` turns each time into text."""
    if resource.formed:
        parts = [
            each
            for each in roster.members(resource)
            if each.id != resource.led_by_id or each.kind != "person"
        ]
    else:
        parts = resource.parts()
    colour = cards.colour(resource, (part.kind for part in parts))
    people = hierarchy.headcounts([resource])[resource.id]
    return Front(
        resource,
        colour,
        people,
        work_days.last_day(resource),
        parts,
        blocks(resource, colour, parts, format_time),
    )


def blocks(
    resource: Resource,
    colour: str,
    parts: list[Resource],
    format_time: Callable[[datetime | None], str],
) -> list[tuple[str, str]]:
    """Return the title and answer of each block that this colour of card has, or that is filled."""
    aircraft = colour in {"helicopter", "fixed_wing"}
    travels = colour in {"crew", "person"}
    travel = Travel.latest_by_card([resource]).get(resource.id)
    remarks = (
        f"{each.text}, {format_time(each.at)}"
        for each in cards.load_remarks([resource])[resource.id]
    )
    qualified = resource.qualifications and f"Other qualifications: {resource.qualifications}"
    name_title = "Name" if colour == "person" else "Pilot Name" if aircraft else "Leader Name"
    parts_title = (
        "Crew/Team ID #(s) or Name(s)" if colour == "crew" else "Resource ID #(s) or Name(s)"
    )
    units = "\n".join(_describe_part(part, resource) for part in parts)
    # Each block's title, its answer, and whether this colour of card has it even when it is empty.
    all_blocks = (
        (
            "Date/Time Checked In",
            "" if resource.expected or resource.formed else format_time(resource.checked_in_at),
            True,
        ),
        (name_title, resource.name if resource.kind == "person" else resource.in_charge, True),
        ("Primary Contact Information", resource.contact, not aircraft),
        (parts_title, units, not (aircraft or colour == "person")),
        ("Manifest", _YES_NO.get(resource.manifest, ""), travels),
        ("Total Weight", resource.weight, travels),
        ("Method of Travel to Incident", resource.travel_method, travels),
        ("Home Base", resource.home_unit, True),
        ("Departure Point", resource.departure_point, True),
        ("ETD", format_time(resource.departed_at), True),
        ("ETA", format_time(resource.eta), True),
        ("Transportation Needs at Incident", resource.transport_needs, travels),
        ("Destination Point", travel.destination if travel else "", aircraft),
        ("ETA at Destination", format_time(travel.arrives_at) if travel else "", False),
        ("Date/Time Ordered", format_time(resource.ordered_at), True),
        ("Date/Time Confirmed", format_time(resource.transport_confirmed_at), False),
        ("Manufacturer", resource.make, colour == "fixed_wing"),
        ("Remarks", "\n".join(filter(None, (resource.remarks, qualified, *remarks))), True),
    )
    return [(title, answer) for title, answer, always in all_blocks if answer or always]


def _describe_part(part: Resource, team: Resource) -> str:
    """Return the line that lists a part on its team's card."""
    if part.kind == "person":
        return " - ".join(filter(None, (part.name, part.position)))
    # Units take on their team's agency, which the card already gives in full.
    agency = shorten(part.agency, 80) if part.agency == team.agency else part.agency
    unit = f"{agency} {part.name}".strip()
    if team.kind == "task_force" and part.resource_type:
        unit += f" ({roster.kind_and_type_code(roster.kind_of(part), roster.type_of(part))})"
    if part.leader in {"", part.name}:
        return unit
    return f"{unit} - {part.leader}" + (f" + {part.headcount - 1}" if part.headcount > 1 else "")
