"""Selects the parts of the published plans that go on a member's phone."""

import re
from dataclasses import dataclass

from fieldapp.core import clock
from fieldapp.core.access.actor import Actor, present, staff
from fieldapp.desk.contents import FormContents
from fieldapp.journal.deliveries import receipts
from fieldapp.resources import actor_cards, hierarchy
from fieldapp.sections.planning import published
from fieldapp.sections.planning.assignments import ASSIGNMENTS
from fieldapp.sections.planning.models import Plan, PlanPage

# The most 204s that a phone stores for one plan. An Operations Section Chief is named on all of
# them, and needs signal to read the rest.
_MAX_OFFLINE_LISTS = 12
_PHONE = re.compile(
    r"(?<![\d.])(?:\+\d[\d ()-]{7,17}\d|(?:1[ -]?)?(?:\(\d{3}\) ?|\d{3}[ .-]?)\d{3}[ .-]?\d{4}"
    r"|\d{3}-\d{4}|^911$)(?!\d)",
    re.ASCII,
)

# Ask each phone to confirm that it has received the current plans.
receipts.register_tracked_records(
    lambda actor: (each.id for each in published.in_force(actor) if present(actor))
)


@dataclass
class MyPlan:
    """One published plan, cut down to what one member's phone shows."""

    plan: Plan
    # The forms that are the same for everyone, by number.
    forms: dict[str, FormContents]
    # The member's own 204s.
    assignments: list[FormContents]
    # No 204 names the member, so `assignments` has the one for their place on the board, if any.
    by_place: bool = False
    # How many more of their 204s there are than the phone stores.
    more: int = 0
    # The name of the place where the board now has the member, if the plan has them elsewhere.
    moved_to: str = ""


def phone_number(text: str) -> str:
    """Return the telephone number in a contact, as digits, or "" unless there is exactly one.

    A radio frequency is not taken for a telephone number.
    """
    found = [re.sub(r"[^0-9+]", "", each) for each in _PHONE.findall(text)]
    return found[0] if len(found) == 1 else ""


def may_see_receipts(actor: Actor) -> bool:
    """Return whether the actor may see who has received the plan."""
    return staff(actor) or actor_cards.is_supervisor(actor)


def load_with_assignments(
    actor: Actor, my_ids: list[str], numbers: tuple[str, ...] = ("202", "205", "208")
) -> list[MyPlan]:
    """Return each current plan, with the forms `numbers` and the 204s that name any of `my_ids`."""
    my_plans = load_with_forms(actor, numbers)
    lists = PlanPage.select(*PlanPage.columns("id plan sheet title names")).where(
        PlanPage.plan << [each.plan.id for each in my_plans], PlanPage.number == ASSIGNMENTS.number
    )
    all_lists = list(lists.order_by(PlanPage.place)) if my_plans else []
    own = actor_cards.main_card(actor)
    wanted = []
    now = clock.now()
    movable_ids = [] if staff(actor) else my_ids
    for my_plan in my_plans:
        plan_pages = [each for each in all_lists if each.plan_id == my_plan.plan.id]
        named = [each for key in my_ids for each in plan_pages if key in each.names.split()]
        my_plan.by_place = not named
        found = list(dict.fromkeys(named)) or [
            p for p in plan_pages if own and p.sheet == own.place_id
        ]
        # Staff never count as moved, since a 204 may name them wherever their own card is.
        assigned = own and any(key in each.names.split() for each in named for key in movable_ids)
        there = next((each for each in plan_pages if own and each.sheet == own.place_id), None)
        if assigned and there and there not in found and now in my_plan.plan.period:
            my_plan.moved_to = there.title.removeprefix(f"{ASSIGNMENTS.name} ")
            found.append(there)
        my_plan.more = max(len(found) - _MAX_OFFLINE_LISTS, 0)
        wanted += [each.id for each in found[:_MAX_OFFLINE_LISTS]]
    pages = (
        published.load_pages([p.plan for p in my_plans], PlanPage.id << wanted) if wanted else []
    )
    for my_plan in my_plans:
        plan_pages = [each for each in pages if each.plan_id == my_plan.plan.id]
        my_plan.assignments = [
            published.page_contents(p) for p in sorted(plan_pages, key=lambda p: wanted.index(p.id))
        ]
    return my_plans


def load_with_forms(actor: Actor, numbers: tuple[str, ...]) -> list[MyPlan]:
    """Return each current plan, with only the forms that have these `numbers`."""
    plans = [Plan.get_by_id(each.id) for each in published.in_force(actor)]
    pages = published.load_pages(plans, PlanPage.number << numbers) if plans and numbers else []
    return [
        MyPlan(
            plan, {p.number: published.page_contents(p) for p in pages if p.plan_id == plan.id}, []
        )
        for plan in plans
    ]


def ids_on_lists(actor: Actor) -> list[str]:
    """Return every id by which a 204 might name the actor: their own first, then their teams'."""
    own = actor_cards.main_card(actor)
    above = [own, *hierarchy.ancestors(own)] if own else []
    teams = [
        *(each.team_id for each in above if each.team_id),
        *(each.id for each in actor_cards.teams_led_by(actor)),
    ]
    cards = sorted(actor_cards.cards_of(actor), key=lambda each: each.id)
    return list(
        dict.fromkeys(
            [
                *actor.member.ids,
                *hierarchy.card_ids_by_check_in(above),
                *teams,
                *hierarchy.card_ids_by_check_in(cards),
            ]
        )
    )
