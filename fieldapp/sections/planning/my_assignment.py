"""The plan on a member's phone, and who has it."""

import re
from dataclasses import dataclass

from flask import render_template, request
from peewee import JOIN, fn

from fieldapp.core import clock, db
from fieldapp.core.access.actor import Actor, present, staff
from fieldapp.core.access.guards import allow, current, incident_blueprint
from fieldapp.core.access.models import Device, Grant, Member
from fieldapp.core.access.permissions import PROGRAM
from fieldapp.desk.contents import Filled
from fieldapp.journal.deliveries import receipts
from fieldapp.journal.deliveries.models import Delivery
from fieldapp.resources import hierarchy, lookup, people
from fieldapp.resources.models import Resource
from fieldapp.sections.planning import published
from fieldapp.sections.planning.assignments import ASSIGNMENTS
from fieldapp.sections.planning.models import Plan, PlanPage
from fieldapp.web.paging import page_of_query

# An Operations chief is named on every assignment list. Past these, the rest need signal.
_LISTS_KEPT = 12
_PHONE = re.compile(
    r"(?<![\d.])(?:\+\d[\d ()-]{7,17}\d|(?:1[ -]?)?(?:\(\d{3}\) ?|\d{3}[ .-]?)\d{3}[ .-]?\d{4}"
    r"|\d{3}-\d{4}|^911$)(?!\d)",
    re.ASCII,
)

routes = incident_blueprint("pocket")
receipts.carried(lambda actor: (each.id for each in published.in_force(actor) if present(actor)))


@dataclass
class Pocket:
    plan: Plan
    forms: dict[str, Filled]
    assignments: list[Filled]
    # They are not named on it, but the board has them there.
    by_place: bool = False
    more: int = 0
    # The board has them somewhere other than the plan does.
    moved_to: str = ""


@routes.app_template_global()
def dialable(text: str) -> str:
    """The one telephone number in a contact. A frequency is not one."""
    found = [re.sub(r"[^0-9+]", "", each) for each in _PHONE.findall(text)]
    return found[0] if len(found) == 1 else ""


def sees_receipts(actor: Actor) -> bool:
    return staff(actor) or lookup.is_supervisor(actor)


@routes.get("/plan")
@allow(present)
def plan() -> str:
    actor = current()
    pockets, mine = _pockets(actor, ("202", "205", "208")), _names(actor)
    lists = PlanPage.select(*PlanPage.columns("id plan sheet title names")).where(
        PlanPage.plan << [each.plan.id for each in pockets], PlanPage.number == ASSIGNMENTS.number
    )
    every, own, wanted = (
        list(lists.order_by(PlanPage.place)) if pockets else [],
        lookup.own(actor),
        [],
    )
    now, teams = clock.now(), [] if staff(actor) else mine
    for pocket in pockets:
        theirs = [each for each in every if each.plan_id == pocket.plan.id]
        named = [each for key in mine for each in theirs if key in each.names.split()]
        pocket.by_place = not named
        found = list(dict.fromkeys(named)) or [p for p in theirs if own and p.sheet == own.place_id]
        assigned = own and any(key in each.names.split() for each in named for key in teams)
        there = next((each for each in theirs if own and each.sheet == own.place_id), None)
        if assigned and there and there not in found and now in pocket.plan.period:
            pocket.moved_to = there.title.removeprefix(f"{ASSIGNMENTS.name} ")
            found.append(there)
        pocket.more = max(len(found) - _LISTS_KEPT, 0)
        wanted += [each.id for each in found[:_LISTS_KEPT]]
    pages = published.stored([p.plan for p in pockets], PlanPage.id << wanted) if wanted else []
    for pocket in pockets:
        theirs = [each for each in pages if each.plan_id == pocket.plan.id]
        pocket.assignments = [
            published.shown(p) for p in sorted(theirs, key=lambda p: wanted.index(p.id))
        ]
    return render_template(
        "sections/planning/plan.html",
        pockets=pockets,
        mine=mine,
        awaited=receipts.awaited(actor, [each.plan.id for each in pockets]),
        sees_receipts=sees_receipts(actor),
    )


@routes.get("/medical")
@allow(present)
def medical() -> str:
    return render_template("sections/planning/medical.html", pockets=_pockets(current(), ("206",)))


@routes.get("/plan/received")
@allow(sees_receipts)
def received() -> str:
    """Staff see everyone, and anyone else their own people. Those still without it come first."""
    actor, plans = current(), published.in_force(current())
    plan = next(
        (each for each in plans if each.id == request.args.get("plan")), next(iter(plans), None)
    )
    theirs = lookup.people_of(actor)
    everyone = staff(actor) and (not theirs or "everyone" in request.args)
    here = Resource.present(actor.incident).where(Resource.confirmed_at.is_null(False))
    holders = (here if everyone else here.where(Resource.id << list(theirs))).select(
        Resource.holder
    )
    wanted = Member.id << holders.order_by()
    if everyone:
        cardless = (Member.same_as == "") & ~fn.EXISTS(
            Resource.select().where(Resource.holder == Member.id)
        )
        wanted |= (
            (Member.id << Grant.select(Grant.member)) & cardless & Member.name.not_in(("", PROGRAM))
        )
    has_it = (Delivery.member == Member.id) & (Delivery.record == (plan.id if plan else ""))
    with_phones = Member.select(Member.id, Member.name).where(
        Member.incident == actor.incident, wanted, Member.id << Device.select(Device.member)
    )
    listed = with_phones.join(Delivery, JOIN.LEFT_OUTER, on=has_it)
    page = page_of_query(listed.order_by(Delivery.at.is_null(False), Member.name))
    ids = [each.id for each in page.items]
    had = Delivery.select().where(
        Delivery.member << ids, Delivery.record == (plan.id if plan else "")
    )
    units = db.stored(
        here.where(Resource.holder << ids, Resource.kind != "person"),
        Resource.holder,
        Resource.name,
    )
    return render_template(
        "sections/planning/received.html",
        plan=plan,
        plans=plans,
        page=page,
        got=listed.where(Delivery.at.is_null(False)).count(),
        when={each.member_id: each.at for each in had},
        units=dict(units),
        everyone=everyone,
        has_people=bool(theirs),
        phoneless=[
            each
            for each in theirs.values()
            if not (each.parent_id or each.gone or people.has_phone(each.holder_id))
        ],
    )


def _pockets(actor: Actor, numbers: tuple[str, ...]) -> list[Pocket]:
    plans = [Plan.get_by_id(each.id) for each in published.in_force(actor)]
    pages = published.stored(plans, PlanPage.number << numbers) if plans else []
    return [
        Pocket(plan, {p.number: published.shown(p) for p in pages if p.plan_id == plan.id}, [])
        for plan in plans
    ]


def _names(actor: Actor) -> list[str]:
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
