"""The changes to a resource's record that several kinds of entry share."""

from peewee import ForeignKeyField

from fieldapp import db
from fieldapp.access.models import Member
from fieldapp.checkin.forms import DETAILS
from fieldapp.forms.rows import Row
from fieldapp.journal import Context, Refused
from fieldapp.resources import family, naming, standing
from fieldapp.resources.models import CARD, VEHICLE, Resource


def create(context: Context, resource_id: str, **details: object) -> Resource:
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
        first_seq=entry.seq,
        seq=entry.seq,
        version=entry.id,
        **details,
    )


def changed(context: Context, resource: Resource) -> None:
    """Save it, with all that follows from its details: head counts and its holders' standing."""
    for each in (resource, *family.ancestors(resource)):
        each.seq, each.version = context.entry.seq, context.entry.id
    resource.save()
    family.recount(resource)
    _set_standing(
        [resource.id], confirmed=bool(resource.confirmed_at and not resource.turned_away_at)
    )


def change_all(context: Context, found: list[Resource], **values: object) -> None:
    """The same change to many parts of a team at once. The caller then passes it to `changed`."""
    ids = [each.id for each in found]
    changes = {**values, "seq": context.entry.seq, "version": context.entry.id}
    Resource.update(**changes).where(Resource.id << ids).execute()
    accepted = Resource.confirmed_at.is_null(False) & Resource.turned_away_at.is_null()
    for confirmed, which in ((True, accepted), (False, ~accepted)):
        those = Resource.select(Resource.id).where(Resource.id << ids, which)
        _set_standing([each.id for each in those], confirmed=confirmed)


def _set_standing(ids: list[str], *, confirmed: bool) -> None:
    holders = Resource.select(Resource.holder).where(
        (Resource.id << ids) | (Resource.merged_into << ids)
    )
    theirs = Member.id << holders
    if not confirmed:
        # Someone with two records keeps the standing of the one that is good.
        good = Resource.select(Resource.holder).where(
            Resource.holder << holders,
            Resource.stands(),
            Resource.confirmed_at.is_null(False),
            Resource.released_at.is_null(),
        )
        theirs &= Member.id.not_in(good)
    Member.update(confirmed=confirmed).where(theirs).execute()


def name_holder(resource: Resource) -> None:
    update = Member.update(name=resource.person, title=resource.position)
    update.where(Member.id == resource.holder_id).execute()


def fill_blanks(kept: Resource, other: Resource) -> None:
    same_kind = (kept.kind == "person") == (other.kind == "person")
    for name in (*DETAILS, *CARD, *VEHICLE, *(("leader", "personnel") if same_kind else ())):
        if getattr(kept, name) in {"", None}:
            setattr(kept, name, getattr(other, name))
    kept.imported = kept.imported or other.imported


def repoint(duplicate: Resource, kept: Resource) -> None:
    """Move every row of every table that points at the duplicate, so no feature is left out."""
    for model in db.models():
        for field in model._meta.sorted_fields:
            if isinstance(field, ForeignKeyField) and field.rel_model is Resource:
                model.update({field: kept.id}).where(field == duplicate.id).execute()
    standing.settle([kept.id])


def retire(context: Context, duplicate: Resource, kept: Resource) -> None:
    """Its id stays, as another name for the record that was kept."""
    duplicate.merged_into, duplicate.parent, duplicate.twin = kept, None, None
    duplicate.seq, duplicate.version = context.entry.seq, context.entry.id
    duplicate.save()


def confirm(context: Context, resource: Resource, by: str) -> None:
    """Block 16, for it and its parts."""
    at = context.entry.made_at

    def needs_it(each: Resource) -> bool:
        # After a restore, a second confirmation can be back before the first.
        return each.confirmed_at is None or (context.resent and at < each.confirmed_at)

    if parts := list(filter(needs_it, family.descendants([resource]))):
        change_all(context, parts, confirmed_at=at, confirmed_by=by)
    if needs_it(resource):
        resource.confirmed_at, resource.confirmed_by = at, by
    elif not parts:
        return
    changed(context, resource)


def add_parts(context: Context, team: Resource, units: list[Row], people: list[Row]) -> None:
    """Add those not already there. A unit is known by its ID and agency, a person by name."""
    known = {(p.name_key, p.agency): p for p in team.parts() if p.kind != "person"}
    for number, row in enumerate(units):
        key = (naming.name_key(row["name"]), row["agency"] or team.agency)
        if key not in known:
            known[key] = _add_part(
                context,
                f"unit {number}",
                team,
                kind=row["kind"] or "engine",
                name=row["name"],
                leader=row["leader"],
                agency=key[1],
                order_number=naming.order_number(row["order_number"]),
                personnel=int(row["personnel"]) if row["personnel"] else None,
            )
    by_id = {name: unit for (name, _), unit in known.items()}
    there = {(each.id, each.leader_key) for each in (team, *known.values())}
    listed = family.descendants([team], expected=team.expected)
    there |= {(p.parent_id or "", p.name_key) for p in listed if p.kind == "person"}
    for number, row in enumerate(people):
        unit, name = _unit_named(by_id, row["unit"]) or team, naming.name_key(row["name"])
        if not name or (unit.id, name) not in there:
            there.add((unit.id, name))
            details = {"name": row["name"], "position": row["position"], "agency": unit.agency}
            _add_part(context, f"person {number}", unit, kind="person", **details)
    for unit in known.values():
        family.recount(unit)


def look_for_twin(resource: Resource, *, later_too: bool = False) -> None:
    """Note another check-in with the same request number or name, for the recorder to judge."""
    alike = Resource.name_key == resource.name_key
    if resource.order_number:
        alike |= Resource.order_key == resource.order_key
    if resource.kind == "person":
        alike |= Resource.leader_key == resource.name_key
    elif resource.leader_key:
        alike |= (Resource.name_key == resource.leader_key) & (Resource.kind == "person")
    if resource.name_key and resource.twin_id is None and not resource.expected:
        other = Resource.id != resource.id if later_too else Resource.first_seq < resource.first_seq
        here = Resource.present(resource.incident)
        kin = {team.id for team in family.ancestors(resource)}
        resource.twin = here.where(alike, other, Resource.id.not_in(kin)).first()


def _unit_named(units: dict[str, Resource], typed: str) -> Resource | None:
    """`6186` finds `Engine 6186`, as long as only one unit ends that way."""
    key = naming.name_key(typed)
    close = [unit for name, unit in units.items() if key and name.endswith(key)]
    return (key and units.get(key)) or (close[0] if len(close) == 1 else None)


def _add_part(context: Context, label: str, team: Resource, **details: object) -> Resource:
    part = create(
        context,
        context.part_id(label),
        parent=team,
        status="expected" if team.expected else "available",
        station=team.station_id,
        state=team.state,
        home_unit=team.home_unit,
        checked_in_at=context.entry.happened_at,
        confirmed_at=team.confirmed_at,
        confirmed_by=team.confirmed_by,
        **details,
    )
    part.headcount = 1
    look_for_twin(part)
    part.save()
    if not team.expected:
        standing.join(context, part, team)
    return part
