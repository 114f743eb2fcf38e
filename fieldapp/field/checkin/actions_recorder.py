"""The recorder's rules: confirm or turn away an arrival, put it in a team, and sign the list."""

from fieldapp.core.access.actor import able, anyone
from fieldapp.core.access.permissions import Can
from fieldapp.field.checkin import check_in_list, forms, records
from fieldapp.journal import STAFF, Context, News, conflicts, kind, signatures
from fieldapp.resources import actor_cards, decisions, duplicates, hierarchy, lookup, signals
from fieldapp.resources.models import Decision, DecisionKind, Resource
from fieldapp.setup.settings.actions import find_station

may_record_arrivals = able(Can.RECORD)


@kind("checkin.confirm", forms.Confirm, write=may_record_arrivals, read=STAFF, news=News.STAFF)
def confirm(context: Context, form: forms.Confirm) -> None:
    """Confirm a check-in (ICS 211, block 16), which makes its person a member of the incident. Sent
    for an expected card, it checks that resource in. Sent for one that was turned away, it puts it
    back on the list. A recorder may send this.
    """
    confirm_resource(context, form.resource.data, form.station.data, form.card.data)


def confirm_resource(
    context: Context, resource_id: str, station_id: str, card: str = "", *, in_person: bool = False
) -> None:
    """Confirm a check-in, put it back on the list, or check an expected card in.

    `card` is the expected card to take over, as in `checkin.confirm`. An expected card that was
    cancelled is only put back, and is not checked in, unless the crew is there `in_person`.
    """
    resource = _find_check_in_or_expected(context, resource_id)
    meant = lookup.meant_check_in_id(context, resource)
    cancelled = context.recall("puts back", resource.ids if resource.turned_away_at else [])
    if any(team.turned_away_at for team in hierarchy.ancestors(resource)) and cancelled:
        context.require(False, "resource", "Its team was turned away. Put the team back")
    # Record a putting back even if nothing is turned away, because a turning away that was saved
    # before this entry may not have arrived yet.
    for each in _wait_for_check_ins(context, cancelled or [meant]):
        decisions.record(context, DecisionKind.PUT_BACK, each)
    if not resource.expected:
        named_order = Resource.get_by_id(meant).expected
        records.confirm(
            context, resource.id if named_order else meant, context.actor.member.shown_name
        )
    resource = records.settle_card(context, meant)
    context.meant[resource.id] = meant
    if not resource.expected:
        signals.confirmed.send(context, resource=resource, card=card)
    elif not resource.turned_away_at and (in_person or not cancelled):
        usual = resource.station or context.incident.stations()[0]
        station = find_station(context, station_id) if station_id else usual
        signals.arriving.send(context, resource=resource, station=station)
    if cancelled:
        conflicts.end_conflicts(f"away:{resource.id}")
        # They may have scanned the poster again in the meantime.
        duplicates.flag_duplicate(resource.id, later_too=True)


@kind("checkin.turn_away", forms.TurnAway, write=anyone, read=STAFF)
def turn_away(context: Context, form: forms.TurnAway) -> None:
    """Turn a check-in away, or take a resource off the list. The record is kept but no longer
    counted, and `checkin.confirm` puts it back. A recorder may send this, and so may the leader of
    a team that the resource is in.

    It covers only the check-ins that its author knew to be on that card. One that was merged in
    without their knowledge stays.
    """
    actor = context.actor
    resource = _find_check_in_or_expected(context, form.resource.data)
    allowed = may_record_arrivals(actor) or actor_cards.leads_a_team_above(actor, resource)
    context.require(allowed, "resource", "Only a recorder, or the leader of its team, can do that")
    named = form.resource.data
    merged = Resource.select().where(Resource.merged_into == named) if resource.linked else ()
    known = [named, *(each.id for each in merged if context.knew_of(each.merged_seq))]
    lookup.cards_leaving_with(context, resource)
    why = {"reason": form.reason.data, "at": context.entry.made_at.isoformat()}
    covered = _wait_for_check_ins(context, context.recall("turns away", known))
    first, *_ = [
        decisions.record(context, DecisionKind.TURN_AWAY, each, None, **why) for each in covered
    ]
    decisions.enforce(context, first, "resource")
    _flag_if_all_turned_away(context, Resource.get_by_id(resource.id).kept)


def _flag_if_all_turned_away(context: Context, card: Resource) -> None:
    """Show a conflict if a resource that checked in twice has had both check-ins turned away.

    Two recorders may each have turned away the duplicate that the other meant to keep.
    """
    alike = duplicates.find_repeats_of(card) if card.turned_away_at else []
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
            conflicts.record_conflict(context, f"away:{card.id}", card.id, text, back)


@kind("checkin.attach", forms.Attach, write=may_record_arrivals, read=STAFF)
def attach(context: Context, form: forms.Attach) -> None:
    """Put a resource in a crew or team, or take it out of one. This is for someone who checked in
    alone but came with a team, so that they are counted once. A recorder may send this.
    """
    team = (
        lookup.resolve_checked_in_card(context, form.into.data, "into") if form.into.data else None
    )
    into = lookup.meant_check_in_id(context, team) if team else None
    resource = lookup.resolve_checked_in_card(context, form.resource.data)
    meant = lookup.meant_check_in_id(context, resource)
    records.keep_confirmation(context, resource)
    for each in resource.ids:
        records.write(context, each, twin=None, **({"team": None} if team else {}))
    decisions.enforce(context, decisions.record(context, DecisionKind.ATTACH, meant, into), "into")


@kind("checkin.sign", forms.SignList, write=may_record_arrivals, read=STAFF)
def sign_list(context: Context, form: forms.SignList) -> None:
    """Sign a station's check-in list (ICS 211, block 17). The signature covers the lines that the
    signer saw, and a later change marks the list as amended. A recorder may send this.
    """
    station = find_station(context, form.station.data)
    seen = context.seen(form.version.data)
    content = context.recall("content", check_in_list.content_to_sign(station, seen))
    signatures.sign(
        context, form.signature.data, check_in_list.record_key(station), seen=seen, content=content
    )


def _find_check_in_or_expected(context: Context, resource_id: str) -> Resource:
    """Return the card that the entry names, which may be one that is still expected."""
    found = lookup.resolve_card(context, resource_id)
    return found if found.expected else lookup.resolve_checked_in_card(context, resource_id)


def _wait_for_check_ins(context: Context, ids: list[str]) -> list[str]:
    """Return the ids, or make the entry wait if any check-in is not back yet after a restore."""
    for each in ids if context.proven else ():
        if not Resource.with_key(each):
            context.missing("resource", each, "a resource")
    return ids
