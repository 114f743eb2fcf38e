"""The plan on a member's phone, and who has it."""

import re
from dataclasses import dataclass

from fieldapp.core import clock
from fieldapp.core.access.actor import Actor, present, staff
from fieldapp.desk.contents import FormContents
from fieldapp.journal.deliveries import receipts
from fieldapp.resources import hierarchy, lookup
from fieldapp.sections.planning import published
from fieldapp.sections.planning.assignments import ASSIGNMENTS
from fieldapp.sections.planning.models import Plan, PlanPage

# An Operations chief is named on every assignment list. Past these, the rest need signal.
_LISTS_KEPT = 12
_PHONE = re.compile(
    r"(?<![\d.])(?:\+\d[\d ()-]{7,17}\d|(?:1[ -]?)?(?:\(\d{3}\) ?|\d{3}[ .-]?)\d{3}[ .-]?\d{4}"
    r"|\d{3}-\d{4}|^911$)(?!\d)",
    re.ASCII,
)

receipts.carried(lambda actor: (each.id for each in published.in_force(actor) if present(actor)))


@dataclass
class MyPlan:
    plan: Plan
    forms: dict[str, FormContents]
    assignments: list[FormContents]
    # They are not named on it, but the board has them there.
    by_place: bool = False
    more: int = 0
    # The board has them somewhere other than the plan does.
    moved_to: str = ""


def dialable(text: str) -> str:
    """The one telephone number in a contact. A frequency is not one."""
    found = [re.sub(r"[^0-9+]", "", each) for each in _PHONE.findall(text)]
    return found[0] if len(found) == 1 else ""


def sees_receipts(actor: Actor) -> bool:
    return staff(actor) or lookup.is_supervisor(actor)


def with_assignments(actor: Actor, mine: list[str]) -> list[MyPlan]:
    """Each plan in force, with the assignment lists that name any of the ids in `mine`."""
    my_plans = plans_in_force(actor, ("202", "205", "208"))
    lists = PlanPage.select(*PlanPage.columns("id plan sheet title names")).where(
        PlanPage.plan << [each.plan.id for each in my_plans], PlanPage.number == ASSIGNMENTS.number
    )
    every, own, wanted = (
        list(lists.order_by(PlanPage.place)) if my_plans else [],
        lookup.own(actor),
        [],
    )
    now, teams = clock.now(), [] if staff(actor) else mine
    for my_plan in my_plans:
        theirs = [each for each in every if each.plan_id == my_plan.plan.id]
        named = [each for key in mine for each in theirs if key in each.names.split()]
        my_plan.by_place = not named
        found = list(dict.fromkeys(named)) or [p for p in theirs if own and p.sheet == own.place_id]
        assigned = own and any(key in each.names.split() for each in named for key in teams)
        there = next((each for each in theirs if own and each.sheet == own.place_id), None)
        if assigned and there and there not in found and now in my_plan.plan.period:
            my_plan.moved_to = there.title.removeprefix(f"{ASSIGNMENTS.name} ")
            found.append(there)
        my_plan.more = max(len(found) - _LISTS_KEPT, 0)
        wanted += [each.id for each in found[:_LISTS_KEPT]]
    pages = published.stored([p.plan for p in my_plans], PlanPage.id << wanted) if wanted else []
    for my_plan in my_plans:
        theirs = [each for each in pages if each.plan_id == my_plan.plan.id]
        my_plan.assignments = [
            published.shown(p) for p in sorted(theirs, key=lambda p: wanted.index(p.id))
        ]
    return my_plans


def plans_in_force(actor: Actor, numbers: tuple[str, ...]) -> list[MyPlan]:
    plans = [Plan.get_by_id(each.id) for each in published.in_force(actor)]
    pages = published.stored(plans, PlanPage.number << numbers) if plans else []
    return [
        MyPlan(plan, {p.number: published.shown(p) for p in pages if p.plan_id == plan.id}, [])
        for plan in plans
    ]


def ids_on_lists(actor: Actor) -> list[str]:
    """All that an assignment list might call them by, the nearest first."""
    own = lookup.own(actor)
    above = [own, *hierarchy.ancestors(own)] if own else []
    teams = [
        *(each.team_id for each in above if each.team_id),
        *(each.id for each in lookup.led(actor)),
    ]
    held = sorted(lookup.cards_of(actor), key=lambda each: each.id)
    return list(
        dict.fromkeys(
            [*actor.member.ids, *hierarchy.with_linked(above), *teams, *hierarchy.with_linked(held)]
        )
    )
