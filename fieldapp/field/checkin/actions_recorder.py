"""What the recorder does with arrivals: confirm, turn away, put in a team, and sign the list."""

from fieldapp.core.access.actor import able, anyone
from fieldapp.core.access.permissions import Can
from fieldapp.field.checkin import check_in_list, forms, records
from fieldapp.journal import STAFF, Context, News, conflicts, kind, signatures
from fieldapp.resources import decisions, duplicates, hierarchy, lookup, signals
from fieldapp.resources.models import Decision, DecisionKind, Resource
from fieldapp.setup.settings.actions import find_station

records_arrivals = able(Can.RECORD)


@kind("checkin.confirm", forms.Confirm, write=records_arrivals, read=STAFF, news=News.STAFF)
def confirm(context: Context, form: forms.Confirm) -> None:
    accept(context, form.resource.data, form.station.data, form.card.data)


def accept(
    context: Context, resource_id: str, station_id: str, card: str = "", *, in_person: bool = False
) -> None:
    """An order that was cancelled is only put back, unless the crew is there `in_person`."""
    resource = _line_or_order(context, resource_id)
    meant = lookup.meant(context, resource)
    cancelled = context.recall("puts back", resource.ids if resource.turned_away_at else [])
    if any(team.turned_away_at for team in hierarchy.ancestors(resource)) and cancelled:
        context.require(False, "resource", "Its team was turned away. Put the team back")
    # Always noted, because a turning away that was saved before it may be still to come.
    for each in _here(context, cancelled or [meant]):
        decisions.record(context, DecisionKind.PUT_BACK, each)
    if not resource.expected:
        named_order = Resource.get_by_id(meant).expected
        records.confirm(
            context, resource.id if named_order else meant, context.actor.member.shown_name
        )
    resource = records.settled(context, meant)
    context.meant[resource.id] = meant
    if not resource.expected:
        signals.confirmed.send(context, resource=resource, card=card)
    elif not resource.turned_away_at and (in_person or not cancelled):
        usual = resource.station or context.incident.stations()[0]
        station = find_station(context, station_id) if station_id else usual
        signals.arriving.send(context, resource=resource, station=station)
    if cancelled:
        conflicts.end(f"away:{resource.id}")
        # They may have scanned the poster again in the meantime.
        duplicates.look_for(resource.id, later_too=True)


@kind("checkin.turn_away", forms.TurnAway, write=anyone, read=STAFF)
def turn_away(context: Context, form: forms.TurnAway) -> None:
    """It is about the check-ins that its author knew as that card, and harms no other."""
    actor, resource = context.actor, _line_or_order(context, form.resource.data)
    allowed = records_arrivals(actor) or lookup.leads_a_team_above(actor, resource)
    context.require(allowed, "resource", "Only a recorder, or the leader of its team, can do that")
    named = form.resource.data
    merged = Resource.select().where(Resource.merged_into == named) if resource.linked else ()
    known = [named, *(each.id for each in merged if context.knew_of(each.merged_seq))]
    lookup.leaving(context, resource)
    why = {"reason": form.reason.data, "at": context.entry.made_at.isoformat()}
    covered = _here(context, context.recall("turns away", known))
    first, *_ = [
        decisions.record(context, DecisionKind.TURN_AWAY, each, None, **why) for each in covered
    ]
    decisions.enforce(context, first, "resource")
    _show_if_none_is_left(context, Resource.get_by_id(resource.id).kept)


def _show_if_none_is_left(context: Context, card: Resource) -> None:
    """Two recorders may each have turned away the duplicate that the other meant to keep."""
    alike = duplicates.others_like(card) if card.turned_away_at else []
    away = Decision.select().where(
        Decision.card << [key for each in alike for key in each.ids],
        Decision.what == DecisionKind.TURN_AWAY,
    )
    if alike and all(each.turned_away_at for each in alike):
        for other in [each for each in away if not context.knew_of(each.seq)][:1]:
            text = (
                f"{card.label} was checked in twice. {other.by} turned one away and "
                f"{context.actor.member.shown_name} the other, so it is off the list."
            )
            back = conflicts.remedy("Put it back", "checkin.confirm", resource=card.id)
            conflicts.show(context, f"away:{card.id}", card.id, text, back)


@kind("checkin.attach", forms.Attach, write=records_arrivals, read=STAFF)
def attach(context: Context, form: forms.Attach) -> None:
    team = lookup.named(context, form.into.data, "into") if form.into.data else None
    into = lookup.meant(context, team) if team else None
    resource = lookup.named(context, form.resource.data)
    meant = lookup.meant(context, resource)
    records.keep_confirmation(context, resource)
    for each in resource.ids:
        records.write(context, each, twin=None, **({"team": None} if team else {}))
    decisions.enforce(context, decisions.record(context, DecisionKind.ATTACH, meant, into), "into")


@kind("checkin.sign", forms.SignList, write=records_arrivals, read=STAFF)
def sign_list(context: Context, form: forms.SignList) -> None:
    station, seen = find_station(context, form.station.data), context.seen(form.version.data)
    content = context.recall("content", check_in_list.as_signed(station, seen))
    signatures.sign(
        context, form.signature.data, check_in_list.key(station), seen=seen, content=content
    )


def _line_or_order(context: Context, resource_id: str) -> Resource:
    found = lookup.card(context, resource_id)
    return found if found.expected else lookup.named(context, resource_id)


def _here(context: Context, ids: list[str]) -> list[str]:
    """After a restore, a check-in that was recalled may not be back yet."""
    for each in ids if context.proven else ():
        if not Resource.with_key(each):
            context.missing("resource", each, "a resource")
    return ids
