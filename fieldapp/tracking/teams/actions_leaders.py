"""The rules for what leaders and their people do themselves: hand a team over, and join one."""

from fieldapp.core.access.actor import Actor, able, anyone
from fieldapp.core.access.permissions import Can
from fieldapp.field.checkin import leadership, records, team_codes
from fieldapp.journal import STAFF, Context, Refused, kind
from fieldapp.resources import actor_cards, decisions, hierarchy, lookup, signals
from fieldapp.resources.models import Resource
from fieldapp.tracking.teams import actions, forms, roster

_may_hand_over_any = able(Can.RECORD, Can.TRACK)


def _is_leader_of(actor: Actor, team: Resource) -> bool:
    """Return whether the actor leads this team or one that it is in.

    Answering for a leader who has no phone also counts.
    """
    return actor_cards.answers_for(actor, team) or team in actor_cards.teams_led_by(actor)


def may_hand_over(actor: Actor, team: Resource) -> bool:
    return team.kind != "person" and (_may_hand_over_any(actor) or _is_leader_of(actor, team))


@kind("team.hand_over", forms.HandOver, write=anyone, read=STAFF)
def hand_over(context: Context, form: forms.HandOver) -> None:
    """Hand a crew, unit or team over to a new leader, who gets its card, roster and check-out. Each
    person keeps their own logs and ratings. Its current leader may send it, naming someone who is
    already in the team. Staff who run check-in or the board may name anyone.
    """
    actor = context.actor
    to = (
        lookup.resolve_arrived_card(context, form.to.data, "to")
        if form.to.data and not form.name.data
        else None
    )
    team = lookup.resolve_arrived_card(context, form.resource.data)
    if team.kind == "person":
        raise Refused("resource", "That is one person. Only a crew, unit or team has a leader")
    context.require(
        may_hand_over(actor, team), "resource", "Only its leader or the desk hands it over"
    )
    if to is None and (team.formed or not form.name.data):
        raise Refused("to", "Choose who takes over")
    to = to or leadership.find_or_list_leader(context, team, form.name.data)
    # Only staff may choose someone from outside the team. Otherwise a leader could take in anyone
    # whose pass they had seen, and then read that person's log.
    allowed = _may_hand_over_any(actor) or _outermost_team_id(to) == _outermost_team_id(team)
    context.require(allowed, "to", f"Have {to.person} join the team first, or ask the desk")
    if team.formed:
        actions.change_leader(context, team, to)
    else:
        leadership.hand_over(context, team, to, "to")


@kind("team.join", forms.Join, write=anyone, read=STAFF)
def join(context: Context, form: forms.Join) -> None:
    """Join a crew or team by its leader's code. Only people can join a crew or a unit, and units
    can also join a strike team or task force. The resource that is joining, or its leader, may send
    it.
    """
    team, current_code = team_codes.resolve_team_code(context, form.team.data)
    card = lookup.resolve_arrived_card(context, form.resource.data)
    allowed = actor_cards.answers_for(context.actor, card) and not card.formed
    context.require(allowed, "resource", "Only its own leader puts it in a team")
    if not current_code:
        raise Refused("team", team_codes.REPLACED)
    if card == team and card.handed_to and not form.resource.data:
        # The author was made this team's leader before the entry arrived, so their default card is
        # now the team's. The entry is about their personal card, inside the team.
        card = lookup.resolve_arrived_card(context, card.handed_to)
    if card == team:
        raise Refused("team", "That is your own code. Have your people scan it")
    if team.formed:
        _join_a_formed_team(context, card, team)
    else:
        decisions.enforce(
            context, team_codes.join(context, card, team, extra=form.extra.data), "team"
        )
        records.find_duplicates([card.id])


def _join_a_formed_team(context: Context, resource: Resource, team: Resource) -> None:
    context.require(not team.gone, "team", "That team has been disbanded")
    if resource.team_id != team.id:
        actions.add_to_team(
            context,
            team,
            actions.require_free_resources(context, [lookup.meant_check_in_id(context, resource)]),
        )


@signals.joining.connect
def _join_at_check_in(context: Context, resource: Resource, team: Resource) -> None:
    """Add a new check-in to the formed team whose code it scanned, if it fits.

    A check-in is never refused because of its team. One that does not fit stays on its own.
    """
    fits = team.kind != "strike_team" or roster.kind_of(resource) == team.kind_detail
    free = not (team.gone or resource.expected or resource.parent_id or resource.team_id)
    if context.recall("joins", fits and free):
        _join_a_formed_team(context, resource, team)


def _outermost_team_id(card: Resource) -> str:
    """Return the id of the outermost team that a card is in, or its own id if it is in none."""
    top = [card, *hierarchy.ancestors(card)][-1]
    return top.team_id or top.id
