"""The rules for adding and importing expected resources, and for checking them in."""

from fieldapp.core.access.actor import able
from fieldapp.core.access.permissions import Can
from fieldapp.core.incidents.models import Station
from fieldapp.field.checkin import records
from fieldapp.journal import STAFF, Context, News, kind
from fieldapp.resources import lookup, signals
from fieldapp.resources.cluster import with_own_values
from fieldapp.resources.models import Resource
from fieldapp.setup.settings.actions import find_station
from fieldapp.tracking.orders import arrivals, en_route, forms, row_writer

may_take_orders = able(Can.RECORD, Can.MANAGE)
# What a recorder sends as `card` to say that an arrival is not one of the expected resources.
NO_CARD = "none"


@kind("order.add", forms.Add, write=may_take_orders, read=STAFF, news=News.STAFF)
def add(context: Context, form: forms.Add) -> None:
    """Add one expected resource to the board, to be matched with whoever checks in for it. The
    entry's id becomes the card's id. Staff who run check-in, such as a Check-in Recorder, or who
    manage the incident may send it.
    """
    number = form.order_number.data
    same_number = Resource.cards(context.incident).where(
        Resource.order_number == number, Resource.released_at.is_null()
    )
    free = (
        not number
        or not same_number.where(
            Resource.confirmed_at.is_null(False) | (Resource.status == "expected")
        ).exists()
    )
    context.require(free, "order_number", f"{number} already has a card. Find it on the board")
    values = {name: form[name].data for name in ("name", "order_number", "agency", "kind")}
    card = records.create(
        context,
        context.entry.id,
        **values,
        personnel=None if form.kind.data == "person" else form.personnel.data,
        eta=form.eta.data,
        status="expected",
        checked_in_at=context.entry.made_at,
        imported={name: value for name, value in values.items() if value},
    )
    records.settle_card(context, card.id)
    context.entry.subject = card.id


@kind("order.import", forms.Import, write=may_take_orders, read=STAFF, routine=True)
def import_rows(context: Context, form: forms.Import) -> None:
    """Create or update the cards for up to 200 rows of a resource order, roster or sign-in sheet.
    An import writes one of these for each 200 rows of its file. It fills in blanks and corrects
    what earlier imports gave, but never overwrites what people have entered. Staff who run
    check-in, such as a Check-in Recorder, or who manage the incident may send it.
    """
    given = form.station.data
    station = find_station(context, given) if given else context.incident.stations()[0]
    row_writer.apply_rows(context, station, form.row.data)


@signals.arriving.connect
def _check_in_expected(context: Context, resource: Resource, station: Station) -> None:
    """Check in an expected card, because a recorder has confirmed it."""
    records.confirm(context, resource.id, context.actor.member.shown_name)
    if resource.on_the_road:
        en_route.arrive(context, resource, station)
        _take_over_order(context, resource, "")
    else:
        arrivals.check_in(context, resource, context.entry.made_at, station)


@signals.confirmed.connect
def _take_over_order(context: Context, resource: Resource, card: str) -> None:
    """Have a confirmed arrival take over the expected card that was ordered for it.

    `card` is that card's id, `NO_CARD` if there is none, or "" to match by request number.
    """
    resource = Resource.get_by_id(resource.id).kept
    if not card:
        match = arrivals.match_orders(context.incident, [resource], by_name=False).get(resource.id)
        card = context.recall("card", match.id if match else "")
    if card == NO_CARD:
        Resource.update(unordered=True).where(Resource.id == resource.id).execute()
        return
    if not card:
        return
    if lookup.find_card(context.actor, card) is None:
        context.missing("card", card, "an expected card")
    order = with_own_values(Resource.get_by_id(card))
    if order.imported and order.id not in resource.ids:
        arrivals.take_over(context, resource, order)
