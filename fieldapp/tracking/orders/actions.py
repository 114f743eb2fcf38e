from fieldapp.access.actor import able
from fieldapp.access.permissions import Can
from fieldapp.checkin import records
from fieldapp.incidents.models import Station
from fieldapp.journal import STAFF, Context, News, kind
from fieldapp.ordering import arriving, forms, road, rows
from fieldapp.resources import events, lookup
from fieldapp.resources.cluster import as_it_came
from fieldapp.resources.models import Resource
from fieldapp.settings.actions import find_station

takes_orders = able(Can.RECORD, Can.MANAGE)
NO_CARD = "none"


@kind("order.add", forms.Add, write=takes_orders, read=STAFF, news=News.STAFF)
def add(context: Context, form: forms.Add) -> None:
    number = form.order_number.data
    same = Resource.cards(context.incident).where(
        Resource.order_number == number, Resource.released_at.is_null()
    )
    free = (
        not number
        or not same.where(
            Resource.confirmed_at.is_null(False) | (Resource.status == "expected")
        ).exists()
    )
    context.require(free, "order_number", f"{number} already has a card. Find it on the board")
    said = {name: form[name].data for name in ("name", "order_number", "agency", "kind")}
    card = records.create(
        context,
        context.entry.id,
        **said,
        personnel=None if form.kind.data == "person" else form.personnel.data,
        eta=form.eta.data,
        status="expected",
        checked_in_at=context.entry.made_at,
        imported={name: value for name, value in said.items() if value},
    )
    records.settled(context, card.id)
    context.entry.subject = card.id


@kind("order.import", forms.Import, write=takes_orders, read=STAFF, routine=True)
def import_rows(context: Context, form: forms.Import) -> None:
    given = form.station.data
    station = find_station(context, given) if given else context.incident.stations()[0]
    rows.apply(context, station, form.row.data)


@events.arriving.connect
def _check_in_with_a_tap(context: Context, resource: Resource, station: Station) -> None:
    records.confirm(context, resource.id, context.actor.member.shown_name)
    if resource.on_the_road:
        road.arrive(context, resource, station)
        _hand_over_the_card(context, resource, "")
    else:
        arriving.check_in(context, resource, context.entry.made_at, station)


@events.confirmed.connect
def _hand_over_the_card(context: Context, resource: Resource, card: str) -> None:
    resource = Resource.get_by_id(resource.id).kept
    if not card:
        match = arriving.matches(context.incident, [resource], by_name=False).get(resource.id)
        card = context.recall("card", match.id if match else "")
    if card == NO_CARD:
        Resource.update(unordered=True).where(Resource.id == resource.id).execute()
        return
    if not card:
        return
    if lookup.by_id(context.actor, card) is None:
        context.missing("card", card, "an expected card")
    order = as_it_came(Resource.get_by_id(card))
    if order.imported and order.id not in resource.ids:
        arriving.take_over(context, resource, order)
