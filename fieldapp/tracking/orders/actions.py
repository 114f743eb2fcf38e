from fieldapp.core.access.actor import able
from fieldapp.core.access.permissions import Can
from fieldapp.core.incidents.models import Station
from fieldapp.field.checkin import records
from fieldapp.journal import STAFF, Context, News, kind
from fieldapp.resources import lookup, signals
from fieldapp.resources.cluster import as_it_came
from fieldapp.resources.models import Resource
from fieldapp.setup.settings.actions import find_station
from fieldapp.tracking.orders import arrivals, en_route, forms, row_writer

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
    row_writer.apply(context, station, form.row.data)


@signals.arriving.connect
def _check_in_with_a_tap(context: Context, resource: Resource, station: Station) -> None:
    records.confirm(context, resource.id, context.actor.member.shown_name)
    if resource.on_the_road:
        en_route.arrive(context, resource, station)
        _hand_over_the_card(context, resource, "")
    else:
        arrivals.check_in(context, resource, context.entry.made_at, station)


@signals.confirmed.connect
def _hand_over_the_card(context: Context, resource: Resource, card: str) -> None:
    resource = Resource.get_by_id(resource.id).kept
    if not card:
        match = arrivals.matches(context.incident, [resource], by_name=False).get(resource.id)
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
        arrivals.take_over(context, resource, order)
