"""The pages that show a member their part of the plan, and show who has received the plan."""

from flask import render_template, request
from peewee import JOIN, fn

from fieldapp.core import db
from fieldapp.core.access.actor import present, staff
from fieldapp.core.access.guards import allow, current, incident_blueprint
from fieldapp.core.access.models import Device, Grant, Member
from fieldapp.core.access.permissions import PROGRAM
from fieldapp.journal.deliveries import receipts
from fieldapp.journal.deliveries.models import Delivery
from fieldapp.resources import actor_cards, people
from fieldapp.resources.models import Resource
from fieldapp.sections.planning import my_assignment, published
from fieldapp.sections.planning.my_assignment import may_see_receipts
from fieldapp.web.paging import page_of_query

routes = incident_blueprint("my_assignment")
routes.add_app_template_global(my_assignment.phone_number)


@routes.get("/plan")
@allow(present)
def plan() -> str:
    actor = current()
    my_ids = my_assignment.ids_on_lists(actor)
    my_plans = my_assignment.load_with_assignments(actor, my_ids)
    return render_template(
        "sections/planning/plan.html",
        my_plans=my_plans,
        my_ids=my_ids,
        awaited=receipts.undelivered(actor, [each.plan.id for each in my_plans]),
        may_see_receipts=may_see_receipts(actor),
    )


@routes.get("/medical")
@allow(present)
def medical() -> str:
    return render_template(
        "sections/planning/medical.html",
        my_plans=my_assignment.load_with_forms(current(), ("206",)),
    )


@routes.get("/plan/received")
@allow(may_see_receipts)
def received() -> str:
    """List who has received a plan, starting with those who have not.

    A supervisor sees their own people. Staff can see everyone, and do by default if they have no
    people of their own.
    """
    actor = current()
    plans = published.in_force(current())
    plan = next(
        (each for each in plans if each.id == request.args.get("plan")), next(iter(plans), None)
    )
    my_people = actor_cards.supervised_cards(actor)
    everyone = staff(actor) and (not my_people or "everyone" in request.args)
    here = Resource.present(actor.incident).where(Resource.confirmed_at.is_null(False))
    holders = (here if everyone else here.where(Resource.id << list(my_people))).select(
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
    delivery_of_plan = (Delivery.member == Member.id) & (
        Delivery.record == (plan.id if plan else "")
    )
    with_phones = Member.select(Member.id, Member.name).where(
        Member.incident == actor.incident, wanted, Member.id << Device.select(Device.member)
    )
    listed = with_phones.join(Delivery, JOIN.LEFT_OUTER, on=delivery_of_plan)
    page = page_of_query(listed.order_by(Delivery.at.is_null(False), Member.name))
    ids = [each.id for each in page.items]
    deliveries = Delivery.select().where(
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
        received_count=listed.where(Delivery.at.is_null(False)).count(),
        received_at={each.member_id: each.at for each in deliveries},
        units=dict(units),
        everyone=everyone,
        has_people=bool(my_people),
        phoneless=[
            each
            for each in my_people.values()
            if not (each.parent_id or each.gone or people.has_phone(each.holder_id))
        ],
    )
