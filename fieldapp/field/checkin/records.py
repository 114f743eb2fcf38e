"""The changes to a resource's record that several kinds of entry share."""

from collections import Counter
from collections.abc import Iterable
from datetime import datetime

from fieldapp.core.access.models import Member
from fieldapp.forms.rows import Row
from fieldapp.journal import Context, Refused, edits
from fieldapp.journal.models import Latest
from fieldapp.resources import decisions, duplicates, hierarchy, lookup, settling, spelling
from fieldapp.resources.cluster import as_it_came
from fieldapp.resources.models import DecisionKind, Resource

# What is compared to tell whether two parts of a team are the same.
_NAMES = ("kind", "name", "leader", "order_number")


def create(context: Context, resource_id: str, **details: object) -> Resource:
    """The caller then passes it, or the team that it is listed in, to `settled`."""
    if Resource.select().where(Resource.id == resource_id).exists():
        raise Refused("id", "A resource already has this id")
    resource = unsaved(context, resource_id, **details)
    resource.save(force_insert=True)
    return resource


def unsaved(context: Context, resource_id: str, **details: object) -> Resource:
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
    """Give one check-in values of its own. The caller then passes it to `settled`."""
    card = Resource.get_by_id(card_id)
    for name, value in {**values, "seq": context.entry.seq, "version": context.entry.id}.items():
        setattr(card, name, value)
    card.save()


def settled(context: Context, card_id: str) -> Resource:
    """Work out all that follows from what was written, and give the card as it now stands."""
    settling.settle(context, [card_id])
    return Resource.get_by_id(card_id).kept


def confirm(context: Context, card_id: str, by: str) -> None:
    """Block 16. Its parts share it. Of two confirmations, the earlier stands."""
    at, was = context.entry.made_at, as_it_came(Resource.get_by_id(card_id)).confirmed_at
    if was is None or at < was:
        write(context, card_id, confirmed_at=at, confirmed_by=by)


def keep_confirmation(context: Context, card: Resource) -> None:
    """Before it leaves the team whose confirmation it shares."""
    if not card.confirmed_at or as_it_came(card).confirmed_at:
        return
    if card.confirmed_at <= context.server_time or context.knew_of(card.seq):
        write(context, card.id, confirmed_at=card.confirmed_at, confirmed_by=card.confirmed_by)


def edits_in(
    context: Context, form: edits.EditForm, card: Resource, key: str
) -> dict[str, tuple[object, datetime]]:
    """The fields of an edit that have the last word, each with the time that it counts from."""
    held = {field.name: getattr(card, field.name) for field in form.inputs()}
    found = {}
    for field in edits.winning_fields(context, form, held, key):
        # A stored time has seconds that nobody saw, which an untouched field must not drop.
        same = field.as_values(held[field.name]) == field.as_values(field.data)
        at = Latest.get_by_id(f"{key} {field.name}").at
        found[field.name] = held[field.name] if same else field.data, at
    return found


def edit(context: Context, card: Resource, changes: dict[str, tuple[object, datetime]]) -> None:
    """Write them on the check-in that the entry means. The caller then passes it to `settled`."""
    row = Resource.get_by_id(lookup.meant(context, card))
    if "kind" in row.own and changes.keys() & {"kind", "name", "leader"}:
        # It goes by its order's name. From here on it has a name and a leader of its own.
        for name in ("kind", "name", "leader"):
            changes.setdefault(name, (getattr(row, name), context.server_time))
    was = as_it_came(row)
    before = {
        n: getattr(was, n) for n in _NAMES if n in changes and changes[n][0] != getattr(was, n)
    }
    for name, (value, at) in changes.items():
        setattr(row, name, value)
        row.edited = row.edited | {name: at.isoformat(timespec="microseconds")}
    row.save()
    if before:
        names = {"from": before, "to": {name: changes[name][0] for name in before}}
        decisions.record(context, DecisionKind.RENAME, row.id, None, **names)


def note_title(card: Resource) -> None:
    """The job that its person gave, which grants nothing."""
    if card.holder_id and not card.handed_to:
        Member.update(title=card.position).where(Member.id == card.holder_id).execute()


def add_parts(context: Context, team: Resource, units: list[Row], people: list[Row]) -> list[str]:
    """List those whom this check-in has not listed yet, and give their ids.

    A unit is known by its ID and agency, and a person by name. A name given twice is two people.
    """
    under, below = (
        lookup.meant(context, team),
        hierarchy.descendants([team], expected=team.expected),
    )
    linked = [key for each in below for key in each.ids[1:]]
    every = [*below, *(Resource.select().where(Resource.id << linked) if linked else ())]
    listed = [as_it_came(each) for each in every if each.listed_under_id and not each.gone]
    known = {
        (p.name_key, p.agency): p
        for p in listed
        if p.kind != "person" and p.listed_under_id == under
    }
    added = _add_units(context, team, units, known)
    by_name = {each.name_key: each for each in below if each.kind != "person"}
    by_name |= {name: unit for (name, _), unit in known.items()}
    there = Counter((p.listed_under_id or "", p.name_key) for p in listed if p.kind == "person")
    there |= Counter({(under, team.leader_key), *((e.id, e.leader_key) for e in by_name.values())})
    for number, row in enumerate(people):
        unit, name = _unit_named(by_name, row["unit"]), spelling.name_key(row["name"])
        there[key := (unit.id if unit else under, name)] -= 1
        if not name or there[key] < 0:
            details = {"kind": "person", "name": row["name"], "position": row["position"]}
            added.append(add_part(context, f"person {number}", unit or team, **details).id)
    return added


def offer_twins(ids: Iterable[str]) -> None:
    for each in ids:
        duplicates.look_for(each)


def add_part(context: Context, label: str, team: Resource, **details: object) -> Resource:
    """One that is listed later joins the shift that its team is on."""
    return create(
        context,
        context.part_id(label),
        **{"agency": team.agency, **details},
        listed_under=lookup.meant(context, team),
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


def _unit_named(units: dict[str, Resource], typed: str) -> Resource | None:
    """`6186` finds `Engine 6186`, as long as only one unit ends that way."""
    key = spelling.name_key(typed)
    close = [unit for name, unit in units.items() if key and name.endswith(key)]
    return (key and units.get(key)) or (close[0] if len(close) == 1 else None)
