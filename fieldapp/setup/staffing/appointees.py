"""Finding the person whom a position is granted to. They need no phone and no card."""

from fieldapp.core.access import devices
from fieldapp.core.access.models import Member
from fieldapp.journal import Context, Refused
from fieldapp.journal.members import find_member
from fieldapp.resources import actor_cards, holders, lookup, people, spelling
from fieldapp.resources.models import Resource


def find_by_id(context: Context, key: str) -> Member:
    """Return the person with this member id, or who is or leads the card with this id."""
    if not context.recall("by card", bool(lookup.find_card(context.actor, key))):
        member = find_member(context, key, needs_phone=False)
        if member.id == f"{context.incident.id}-office":
            raise Refused("member", "That is the server’s administrator, and not a person here")
        return member
    card = lookup.resolve_checked_in_card(context, key, "member")
    check_in = holders.resolve_holder_check_in(context, card)
    if not (check_in.holder_id or check_in.kind == "person" or check_in.leader):
        raise Refused("member", f"{card.name} has no leader named. Name one on its card first")
    return holders.get_or_create_holder(context, check_in)


def find_or_create_by_name(context: Context, name: str) -> Member:
    """Return the one person of this name who has no phone, and create them if there is none.

    Refuse a name that belongs to a checked-in person with a phone, or to several checked-in people.
    """
    key = spelling.name_key(name)
    by_name = (Resource.name_key == key) & (Resource.kind == "person") | (
        Resource.leader_key == key
    )
    cards = list(Resource.present(context.incident).where(by_name)) if key else []
    phoneless = [each.id for each in cards if not people.has_phone(each.holder_id)]
    if card := context.recall("card", phoneless[0] if len(phoneless) == 1 == len(cards) else ""):
        return holders.get_or_create_holder(
            context,
            holders.resolve_holder_check_in(
                context, lookup.resolve_checked_in_card(context, card, "name")
            ),
        )
    if cards and not context.proven:
        raise Refused(
            "name", "Someone of that name has checked in. Find them in the list, and grant it there"
        )
    others = Member.select().where(
        Member.incident == context.incident, Member.id.endswith(people.NO_PHONE_SUFFIX)
    )
    namesakes = (
        e.id
        for e in others
        if spelling.name_key(e.name) == key != "" and not actor_cards.find_main_card_of(e)
    )
    member_id = context.recall("person", next(namesakes, people.id_without_phone(context.entry.id)))
    member = devices.get_or_create_member(context.incident, member_id)
    member.name = member.name or name
    member.save()
    return member
