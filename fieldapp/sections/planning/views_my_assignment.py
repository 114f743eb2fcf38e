"""The pages that show a member their assignment, and staff who has received the plan."""

from flask import render_template, request
from peewee import JOIN, fn

from fieldapp.core import db
from fieldapp.core.access.actor import present, staff
from fieldapp.core.access.guards import allow, current, incident_blueprint
from fieldapp.core.access.models import Device, Grant, Member
from fieldapp.core.access.permissions import PROGRAM
from fieldapp.journal.deliveries import receipts
from fieldapp.journal.deliveries.models import Delivery
from fieldapp.resources import lookup, people
from fieldapp.resources.models import Resource
from fieldapp.sections.planning import my_assignment, published
from fieldapp.sections.planning.my_assignment import sees_receipts
from fieldapp.web.paging import page_of_query

routes = incident_blueprint("my_assignment")
routes.add_app_template_global(my_assignment.dialable)


@routes.get("/plan")
@allow(present)
def plan() -> str:
    actor = current()
    mine = my_assignment.ids_on_lists(actor)
    my_plans = my_assignment.with_assignments(actor, mine)
    return render_template(
        "sections/planning/plan.html",
        my_plans=my_plans,
        mine=mine,
        awaited=receipts.awaited(actor, [each.plan.id for each in my_plans]),
        sees_receipts=sees_receipts(actor),
    )


@routes.get("/medical")
@allow(present)
def medical() -> str:
    return render_template(
        "sections/planning/medical.html", my_plans=my_assignment.plans_in_force(current(), ("206",))
    )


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
