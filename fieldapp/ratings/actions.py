from fieldapp.access import devices
from fieldapp.access.actor import confirmed
from fieldapp.forms import Mark
from fieldapp.journal import Context, Premature, Refused, kind, signatures
from fieldapp.ratings import forms, privacy
from fieldapp.ratings.factors import FACTORS
from fieldapp.ratings.models import Rating
from fieldapp.resources import lookup
from fieldapp.resources.models import Resource


@kind("rating", forms.Rate, write=confirmed, read=privacy.may_read_entry)
def rate(context: Context, form: forms.Rate) -> None:
    actor, resource = context.actor, lookup.named(context, form.resource.data)
    if privacy.is_self(actor, resource) and not context.proven:
        raise Refused("resource", "Choose someone else: nobody rates themselves")
    supervised = privacy.may_rate(actor, resource)
    context.require(supervised, "resource", "Choose someone whom you supervise")
    rated = context.recall("rated", resource.holder_id)
    replaced = _replace(context, form.replaces.data, resource) if form.replaces.data else ""
    rating = Rating.create(
        id=context.entry.id,
        incident=context.incident,
        resource=resource,
        rater=actor.member,
        rated=rated and devices.member_for(context.incident, rated),
        header=context.recall("header", _header(context, form, resource)),
        scores={str(block): form[f"factor_{block}"].data for block in FACTORS},
        remarks=form.remarks.data,
        signature=signatures.sign(context, form.signature.data, f"225:{context.entry.id}"),
        replaces=replaced,
        late=context.entry.late,
        seq=context.entry.seq,
    )
    _record_discussion(context, rating, form.discussion.data, form.their_signature.data)


@kind("rating.discuss", forms.Discuss, write=confirmed, read=privacy.may_read_entry)
def discuss(context: Context, form: forms.Discuss) -> None:
    rating = _own_rating(context, form.rating.data, "rating")
    _record_discussion(context, rating, form.discussion.data, form.their_signature.data)


@kind("rating.acknowledge", forms.Acknowledge, write=confirmed, read=privacy.may_read_entry)
def acknowledge(context: Context, form: forms.Acknowledge) -> None:
    rating = _find(context, form.rating.data, "rating")
    if not privacy.shared_with(context.actor).where(Rating.id == rating.id).exists():
        raise Premature("rating", "That is not a rating that has been shared with you")
    signature = signatures.sign(context, form.signature.data, f"225:{rating.id}")
    rating.discussed = rating.discussed or signature
    rating.save()


def _find(context: Context, rating_id: str, field: str) -> Rating:
    found = Rating.get_or_none(Rating.id == rating_id, Rating.incident == context.incident)
    rating = found or context.missing(field, rating_id, "a rating")
    lookup.about(context, rating.resource)
    return rating


def _own_rating(context: Context, rating_id: str, field: str) -> Rating:
    rating = _find(context, rating_id, field)
    if rating.rater_id != context.actor.member.id:
        raise Refused(field, "That is not a rating that you signed")
    return rating


def _replace(context: Context, rating_id: str, resource: Resource) -> str:
    """Retire that rating or, if it has been amended since, its latest version."""
    old = _own_rating(context, rating_id, "replaces")
    if old.resource_id != resource.id:
        raise Refused("resource", "Keep the same person when you amend a rating")
    while old.replaced:
        old = Rating.get(Rating.replaces == old.id)
    old.replaced = True
    old.save()
    return old.id


def _record_discussion(context: Context, rating: Rating, how: str, mark: Mark) -> None:
    if how in {"", "private"}:
        return
    rating.shared_at = rating.shared_at or context.entry.made_at
    if how == "here":
        signature = signatures.witness(context, mark, f"225:{rating.id}", rating.header["name"])
        rating.discussed = rating.discussed or signature
    elif how == "declined":
        rating.declined_at = rating.declined_at or context.entry.made_at
    rating.save()


def _header(context: Context, form: forms.Rate, resource: Resource) -> dict[str, str]:
    incident, rater = context.incident, lookup.own(context.actor)
    arrived = resource.checked_in_at.astimezone(incident.zone).date()
    left = (resource.released_at or context.entry.made_at).astimezone(incident.zone).date()
    first = form.date_from.data or arrived
    last = form.date_to.data or max(first, left)
    if last < first:
        raise Refused("date_to", f"Enter a last day on or after the first, {first}")
    leads = "" if resource.kind == "person" else f"Leader of {resource.name}"
    return {
        "name": resource.person,
        "incident_name": incident.name,
        "incident_number": incident.number,
        "home_unit": form.home_unit.data or _joined(_home(resource), resource.home_address),
        "incident_agency": _joined(incident.agency, incident.agency_address),
        "position": form.position.data or resource.position or resource.assignment or leads,
        "date_from": first.isoformat(),
        "date_to": last.isoformat(),
        "complexity": incident.complexity,
        "definition": incident.definition,
        "rater_home_unit": _home(rater) if rater else "",
    }


def _home(resource: Resource) -> str:
    return _joined(resource.agency, resource.home_unit)


def _joined(*parts: str) -> str:
    return ", ".join(filter(None, parts))
