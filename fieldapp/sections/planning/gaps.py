"""Checks a plan for gaps before it is approved.

A gap never stops a plan from being published: the Incident Commander decides.
"""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from zoneinfo import ZoneInfo

from fieldapp.core import clock
from fieldapp.desk import actions, contents
from fieldapp.desk.drafts import Draft
from fieldapp.desk.models import File
from fieldapp.field.hours import work_days
from fieldapp.resources import limits
from fieldapp.resources.vocabulary import UNFIT
from fieldapp.sections.planning import facts
from fieldapp.sections.planning.assignments import ALWAYS_PLANNED, ASSIGNMENTS
from fieldapp.sections.planning.objectives import APPROVED
from fieldapp.sections.planning.plan_assembly import Assembly
from fieldapp.sections.planning.radio import AVAILABLE, RADIO
from fieldapp.sections.planning.safety import MEDICAL
from fieldapp.tracking.board.rack import Card

# How many resources one gap names before it counts the rest.
_MAX_NAMES = 5


@dataclass(frozen=True)
class Gap:
    """Something that is missing from a plan or wrong in it, as a sentence for the commander."""

    words: str
    # The form on which to put it right.
    draft: Draft
    # Whether the gap is only a missing or outdated signature. The page lists those separately.
    formal: bool = False


def find_gaps(plan: Assembly) -> list[Gap]:
    lists = [each for each in plan.included if each.definition is ASSIGNMENTS]
    return [
        *_plan_gaps(plan),
        *(gap for each in lists for gap in _assignment_gaps(each)),
        *_resource_gaps(plan, lists),
        *(gap for each in plan.included for gap in _signature_gaps(plan, each)),
    ]


def _title(draft: Draft) -> str:
    return contents.FormContents(draft.definition, draft.content).title


def _plan_gaps(plan: Assembly) -> Iterator[Gap]:
    """Yield the gaps in the objectives, the medical and radio plans, and the plan's contents."""
    objectives = plan.objectives
    medical = objectives.beside(MEDICAL)
    radio = objectives.beside(RADIO)
    if not objectives.first_row("objectives")["text"]:
        yield Gap("The plan has no objectives.", objectives)
    if medical not in plan.included or not medical.content["hospitals"]:
        yield Gap("The plan names no hospital.", medical)
    if radio not in plan.included or not radio.content["channels"]:
        yield Gap("The plan has no radio channels.", radio)
    for row in radio.content["channels"]:
        if not row["name"]:
            yield Gap("A channel of the radio plan is no longer on the 217A.", radio)
    ticked = objectives.first_row("contents")["forms"].split()
    for draft in plan.drafts:
        left_out = draft not in plan.included and draft.definition.number not in ticked
        if left_out and draft.definition is not AVAILABLE and draft.has_words:
            yield Gap(f"{_title(draft)} is written, but is not ticked on the 202.", objectives)
    attached = objectives.content["attachments"]
    files = File.select(File.id).where(File.id << [row["file"] for row in attached])
    on_server = {each.id for each in files} if attached else set()
    for row in (each for each in attached if each["file"] not in on_server):
        yield Gap(f"The file for “{row['caption']}” is not on the server.", objectives)


def _assignment_gaps(draft: Draft) -> Iterator[Gap]:
    name = draft.first_row("about")["sheet"]
    people = draft.first_row("personnel")
    branch = facts.operational_places(draft.workspace)[draft.sheet].kind == "branch"
    lacking = {
        "supervisor": not people["director" if branch else "supervisor"],
        "radio channel": not any(row["name"] for row in draft.content["channels"]),
        "resources": not draft.content["resources"],
        "work assignment": not draft.first_row("work")["work"],
    }
    yield from (Gap(f"{name} has no {what}.", draft) for what, lacks in lacking.items() if lacks)


def _resource_gaps(plan: Assembly, lists: list[Draft]) -> Iterator[Gap]:
    """Yield the gaps about resources: unavailable, gone, on no 204, or assigned twice."""
    cards = {card.resource.id: card for card in facts.cards(plan.workspace)}
    card_of_part = {each.id: card for card in cards.values() for each in card.behind}
    # A night shift belongs to the day that it starts on.
    zone = plan.workspace.incident.zone
    usual_days = limits.load_limits(plan.workspace.incident).usual_days
    day = clock.day_of(plan.period.start, zone)
    places: dict[str, list[tuple[Draft, str]]] = defaultdict(list)
    for draft in lists:
        name = draft.first_row("about")["sheet"]
        for row in draft.content["resources"]:
            key = row.get("resource") or row["pick"]
            card = cards.get(key) or card_of_part.get(key)
            if card:
                places[card.resource.id].append((draft, key))
                problems = (
                    f"{row['identifier']}, in {name}, {what}."
                    for what in _availability_problems(card, day, zone, usual_days)
                )
                yield from (Gap(words, draft) for words in problems)
            elif key:
                what = row["identifier"] or "A resource"
                yield Gap(f"{what}, in {name}, is no longer on the incident.", draft)
    yield from _unlisted_resource_gaps(plan, lists, set(places))
    for key, found in places.items():
        # Different parts of one team may go to different places. The whole, or one part, may not.
        named = [each for _, each in found]
        if len(found) > 1 and (key in named or len(set(named)) < len(named)):
            where = " and ".join(draft.first_row("about")["sheet"] for draft, _ in found)
            yield Gap(f"{cards[key].resource.label} is assigned twice: in {where}.", found[-1][0])


def _unlisted_resource_gaps(plan: Assembly, lists: list[Draft], listed: set[str]) -> Iterator[Gap]:
    """Yield a gap for each division or group with cards on the board that no 204 lists."""
    placed = listed | {
        key for draft in lists for key in draft.first_row("personnel")["who"].split()
    }
    for draft in (each for each in plan.drafts if each.definition is ASSIGNMENTS):
        there = (card.resource for card in facts.cards_at(plan.workspace)[draft.sheet])
        names = [each.label for each in there if each.id not in placed]
        if names and facts.operational_places(plan.workspace)[draft.sheet].kind in ALWAYS_PLANNED:
            more = f" and {len(names) - _MAX_NAMES} more" if len(names) > _MAX_NAMES else ""
            who = ", ".join(names[:_MAX_NAMES]) + more
            place = draft.first_row("about")["sheet"]
            yield Gap(f"On the board in {place}, but on no assignment list: {who}.", draft)


def _availability_problems(
    card: Card, day: date, zone: ZoneInfo, usual_days: int | None
) -> Iterator[str]:
    """Yield each reason why a resource may not be able to work on `day`."""
    resource = card.resource
    if card.last_day and card.last_day < day:
        yield f"is past its last work day, {card.last_day:%b} {card.last_day.day}"
    for part in card.behind:
        # A part with no dates of its own goes by its team's, unless the team was formed here.
        dated = part.days or part.first_day or not part.parent_id
        last = work_days.compute_last_day(part, zone, usual_days) if dated else None
        if last and last < day and last != card.last_day:
            yield f"has {part.name}, whose last work day was {last:%b} {last.day}"
    if resource.status in UNFIT:
        yield f"is {resource.status_label.lower()}"
    elif resource.expected:
        yield "has not arrived"


def _signature_gaps(plan: Assembly, draft: Draft) -> Iterator[Gap]:
    title = _title(draft)
    if actions.is_out_of_date(draft):
        yield Gap(f"{title} was signed before the board, staff or channels last changed.", draft)
    for line in contents.signature_lines(draft).values():
        role = line.signer.role
        if not line.holds and (draft is not plan.objectives or role != APPROVED):
            state = (
                f"has changed since it was {role}" if line.amended else f"is not signed as {role}"
            )
            yield Gap(f"{title} {state}.", draft, formal=True)
