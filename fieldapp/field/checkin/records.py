"""Writes to check-ins, for the several kinds of entry that create or change them.

These functions write only what one check-in says. The card's team, merges and head count follow
from that, so a rule that has finished writing must call `settle_card`.
"""

from collections import Counter
from collections.abc import Iterable
from datetime import datetime

from fieldapp.core.access.models import Member
from fieldapp.forms.rows import Row
from fieldapp.journal import Context, Refused, edits
from fieldapp.journal.models import Latest
from fieldapp.resources import decisions, duplicates, hierarchy, lookup, settling, spelling
from fieldapp.resources.cluster import with_own_values
from fieldapp.resources.models import DecisionKind, Resource

# The columns that are compared to tell whether two parts of a team are the same.
_IDENTITY_COLUMNS = ("kind", "name", "leader", "order_number")


def create(context: Context, resource_id: str, **details: object) -> Resource:
    """Store a new check-in. The caller must then pass it, or its team, to `settle_card`."""
    if Resource.select().where(Resource.id == resource_id).exists():
        raise Refused("id", "A resource already has this id")
    resource = build_unsaved(context, resource_id, **details)
    resource.save(force_insert=True)
    return resource


def build_unsaved(context: Context, resource_id: str, **details: object) -> Resource:
    """Return a new check-in that records the entry which made it, without storing it."""
    entry = context.entry
    return Resource(
        id=resource_id,
        incident=context.incident,
        recorded_by=context.actor.member,
        late=entry.late,
        placed_at=context.server_time,
        first_seq=entry.seq,
        seq=entry.seq,
        version=entry.id,
        **details,
    )


def write(context: Context, card_id: str, **values: object) -> None:
    """Set columns on one check-in. The caller must then pass it to `settle_card`."""
    card = Resource.get_by_id(card_id)
    for name, value in {**values, "seq": context.entry.seq, "version": context.entry.id}.items():
        setattr(card, name, value)
    card.save()


def settle_card(context: Context, card_id: str) -> Resource:
    """Recompute all that follows from what was written on a check-in, and return its card."""
    settling.settle(context, [card_id])
    return Resource.get_by_id(card_id).kept


def confirm(context: Context, card_id: str, by: str) -> None:
    """Confirm a check-in (block 16), and with it its parts.

    Of two confirmations, the earlier counts.
    """
    at = context.entry.made_at
    confirmed_at = with_own_values(Resource.get_by_id(card_id)).confirmed_at
    if confirmed_at is None or at < confirmed_at:
        write(context, card_id, confirmed_at=at, confirmed_by=by)


def keep_confirmation(context: Context, card: Resource) -> None:
    """Copy a team's confirmation onto one of its parts, so that it outlasts leaving the team."""
    if not card.confirmed_at or with_own_values(card).confirmed_at:
        return
    if card.confirmed_at <= context.server_time or context.knew_of(card.seq):
        write(context, card.id, confirmed_at=card.confirmed_at, confirmed_by=card.confirmed_by)


def prevailing_edits(
    context: Context, form: edits.EditForm, card: Resource, key: str
) -> dict[str, tuple[object, datetime]]:
    """Return the fields of an edit that no later edit overrules, as `{name: (value, time)}`.

    The time is when the change counts from. `key` names the record that is being edited.
    """
    current_values = {field.name: getattr(card, field.name) for field in form.inputs()}
    found = {}
    for field in edits.winning_fields(context, form, current_values, key):
        # A stored time has seconds that the form does not show. An unchanged field keeps them.
        same = field.as_values(current_values[field.name]) == field.as_values(field.data)
        at = Latest.get_by_id(f"{key} {field.name}").at
        found[field.name] = current_values[field.name] if same else field.data, at
    return found


def edit(context: Context, card: Resource, changes: dict[str, tuple[object, datetime]]) -> None:
    """Write the result of `prevailing_edits` on the check-in that the entry means.

    The caller must then pass the check-in to `settle_card`.
    """
    row = Resource.get_by_id(lookup.meant_check_in_id(context, card))
    if "kind" in row.own and changes.keys() & {"kind", "name", "leader"}:
        # The card has been showing its order's name. From now on its kind, name and leader are its
        # own.
        for name in ("kind", "name", "leader"):
            changes.setdefault(name, (getattr(row, name), context.server_time))
    original = with_own_values(row)
    before = {
        n: getattr(original, n)
        for n in _IDENTITY_COLUMNS
        if n in changes and changes[n][0] != getattr(original, n)
    }
    for name, (value, at) in changes.items():
        setattr(row, name, value)
        row.edited = row.edited | {name: at.isoformat(timespec="microseconds")}
    row.save()
    if before:
        names = {"from": before, "to": {name: changes[name][0] for name in before}}
        decisions.record(context, DecisionKind.RENAME, row.id, None, **names)


def copy_position_to_title(card: Resource) -> None:
    """Store the card's position as the title of its person. A title grants no rights."""
    if card.holder_id and not card.handed_to:
        Member.update(title=card.position).where(Member.id == card.holder_id).execute()


def add_parts(context: Context, team: Resource, units: list[Row], people: list[Row]) -> list[str]:
    """Add to a team the units and people that it has not listed yet, and return their ids.

    A unit is known by its ID and agency, and a person by name. A name given twice is two people.
    """
    under = lookup.meant_check_in_id(context, team)
    below = hierarchy.descendants([team], expected=team.expected)
    linked = [key for each in below for key in each.ids[1:]]
    check_ins = [*below, *(Resource.select().where(Resource.id << linked) if linked else ())]
    listed = [with_own_values(each) for each in check_ins if each.listed_under_id and not each.gone]
    known = {
        (p.name_key, p.agency): p
        for p in listed
        if p.kind != "person" and p.listed_under_id == under
    }
    added = _add_units(context, team, units, known)
    by_name = {each.name_key: each for each in below if each.kind != "person"}
    by_name |= {name: unit for (name, _), unit in known.items()}
    already_listed = Counter(
        (p.listed_under_id or "", p.name_key) for p in listed if p.kind == "person"
    )
    already_listed |= Counter(
        {(under, team.leader_key), *((e.id, e.leader_key) for e in by_name.values())}
    )
    for number, row in enumerate(people):
        unit = _find_unit(by_name, row["unit"])
        name = spelling.name_key(row["name"])
        already_listed[key := (unit.id if unit else under, name)] -= 1
        if not name or already_listed[key] < 0:
            details = {"kind": "person", "name": row["name"], "position": row["position"]}
            added.append(add_part(context, f"person {number}", unit or team, **details).id)
    return added


def find_duplicates(ids: Iterable[str]) -> None:
    """Look for a possible duplicate of each of these check-ins, to offer to the recorder."""
    for each in ids:
        duplicates.flag_duplicate(each)


def add_part(context: Context, label: str, team: Resource, **details: object) -> Resource:
    """Create one part of a team. `label` makes its id unique among those that the entry creates.

    A part that is listed after the team's check-in starts no shift of its own. It joins the shift
    that the team is on.
    """
    return create(
        context,
        context.part_id(label),
        **{"agency": team.agency, **details},
        listed_under=lookup.meant_check_in_id(context, team),
        status="expected" if team.expected else "available",
        station=team.station_id,
        state=team.state,
        home_unit=team.home_unit,
        checked_in_at=context.entry.happened_at,
        timed=team.timed and team.first_seq == context.entry.seq,
    )


def _add_units(
    context: Context, team: Resource, units: list[Row], known: dict[tuple[str, str], Resource]
) -> list[str]:
    """Create the units that are not in `known`, add them to it, and return their ids."""
    added = []
    for number, row in enumerate(units):
        key = (spelling.name_key(row["name"]), row["agency"] or team.agency)
        if key not in known:
            known[key] = add_part(
                context,
                f"unit {number}",
                team,
                kind=row["kind"] or "engine",
                name=row["name"],
                leader=row["leader"],
                agency=key[1],
                order_number=spelling.order_number(row["order_number"]),
                personnel=int(row["personnel"]) if row["personnel"] else None,
            )
            added.append(known[key].id)
    return added


def _find_unit(units: dict[str, Resource], typed: str) -> Resource | None:
    """Return the unit that was named. "6186" finds "Engine 6186" if no other ends that way."""
    key = spelling.name_key(typed)
    close = [unit for name, unit in units.items() if key and name.endswith(key)]
    return (key and units.get(key)) or (close[0] if len(close) == 1 else None)
