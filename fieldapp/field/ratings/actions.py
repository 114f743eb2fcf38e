from fieldapp.core.access import devices
from fieldapp.core.access.actor import confirmed, ever_confirmed
from fieldapp.core.access.models import Member
from fieldapp.field.hours import shifts
from fieldapp.field.ratings import crews, forms, privacy
from fieldapp.field.ratings.factors import FACTORS
from fieldapp.field.ratings.models import Rating
from fieldapp.forms import Mark
from fieldapp.journal import Context, News, Premature, Refused, kind, signatures
from fieldapp.resources import holders, lookup
from fieldapp.resources.models import Resource


@kind("rating", forms.Rate, write=confirmed, read=privacy.may_read_entry, news=News.STAFF)
def rate(context: Context, form: forms.Rate) -> None:
    resource = lookup.named(context, form.resource.data)
    leads = "" if resource.kind == "person" else f"Leader of {resource.name}"
    position = form.position.data or resource.position or resource.assignment or leads
    scores = {str(block): form[f"factor_{block}"].data for block in FACTORS}
    _rate(context, form, resource, "225", scores, {"position": position})


@kind("rating.crew", forms.RateCrew, write=confirmed, read=privacy.may_read_entry, news=News.STAFF)
def rate_crew(context: Context, form: forms.RateCrew) -> None:
    resource = lookup.named(context, form.resource.data)
    context.require(
        resource.kind != "person", "resource", "Choose a crew. One person is rated on a 225"
    )
    worked = shifts.load_shifts(context.incident, [resource])[resource.id]
    # A count of recorded shifts would mislead where the crew did not record them all.
    counted = str(len(worked)) if worked and not any(each.flag for each in worked) else ""
    blocks = {
        "crew": _joined(resource.agency, resource.name, resource.order_number),
        "shifts": counted if form.shifts.data is None else str(form.shifts.data),
        **{name: form[name].data for name in ("representative", "location", *crews.WRITTEN)},
    }
    scores = {
        key: form[f"factor_{key}"].data or "na" for key in (*crews.FACTORS, *crews.SUPERVISORS)
    }
    _rate(context, form, resource, "224", scores, blocks)


def _rate(
    context: Context,
    form: forms.Rate | forms.RateCrew,
    resource: Resource,
    number: str,
    scores: dict[str, str],
    blocks: dict[str, str],
) -> None:
    actor = context.actor
    old = _replace(context, form.replaces.data, resource, number) if form.replaces.data else None
    rated, name = _person_rated(context, resource, old)
    theirs = holders.card_of(rated, resource)
    if (actor.is_(rated.id) or privacy.is_self(actor, theirs)) and not context.proven:
        raise Refused("resource", "Choose someone else: nobody rates themselves")
    supervised = privacy.may_rate(actor, resource)
    context.require(supervised, "resource", "Choose someone whom you supervise")
    rating = Rating.create(
        id=context.entry.id,
        incident=context.incident,
        resource=lookup.meant(context, resource),
        rater=actor.member,
        rated=rated,
        form=number,
        header=context.recall("header", {"name": name} | _header(context, form, resource) | blocks),
        scores=scores,
        remarks=form.remarks.data,
        signature=signatures.sign(context, form.signature.data, f"{number}:{context.entry.id}"),
        replaces=old.id if old else "",
        late=context.entry.late,
        seq=context.entry.seq,
    )
    _record_discussion(context, rating, form.discussion.data, form.their_signature.data)


@kind(
    "rating.discuss", forms.Discuss, write=confirmed, read=privacy.may_read_entry, news=News.STAFF
)
def discuss(context: Context, form: forms.Discuss) -> None:
    rating = _own_rating(context, form.rating.data, "rating")
    _record_discussion(context, rating, form.discussion.data, form.their_signature.data)


@kind(
    "rating.acknowledge",
    forms.Acknowledge,
    write=ever_confirmed,
    read=privacy.may_read_entry,
    news=News.STAFF,
)
def acknowledge(context: Context, form: forms.Acknowledge) -> None:
    rating = _find(context, form.rating.data, "rating")
    if not privacy.shared_with(context.actor).where(Rating.id == rating.id).exists():
        raise Premature("rating", "That is not a rating that has been shared with you")
    signature = signatures.sign(context, form.signature.data, f"{rating.form}:{rating.id}")
    rating.discussed = rating.discussed or signature
    rating.save()


def _person_rated(context: Context, card: Resource, old: Rating | None) -> tuple[Member, str]:
    """Whoever the rater knew to be on the card, and their name. An amendment keeps its person."""
    person = old.rated if old and old.rated_id else None
    person = person or holders.person_on(context, holders.check_in_of(context, card))
    person = devices.member_for(context.incident, context.recall("rated", person.id) or person.id)
    theirs = holders.card_of(person, card)
    return person, theirs.person if theirs.holder_id in person.ids else person.shown_name


def _find(context: Context, rating_id: str, field: str) -> Rating:
    found = Rating.get_or_none(Rating.id == rating_id, Rating.incident == context.incident)
    rating = found or context.missing(field, rating_id, "a rating")
    lookup.about(context, rating.resource, rating.resource_id)
    return rating


def _own_rating(context: Context, rating_id: str, field: str) -> Rating:
    rating = _find(context, rating_id, field)
    if not context.actor.is_(rating.rater_id):
        raise Refused(field, "That is not a rating that you signed")
    return rating


def _replace(context: Context, rating_id: str, resource: Resource, number: str) -> Rating:
    """Retire that rating or, if it has been amended since, its latest version."""
    old = _own_rating(context, rating_id, "replaces")
    same = old.resource_id in resource.ids or (old.rated and resource.holder_id in old.rated.ids)
    if not same or old.form != number:
        raise Refused("resource", "Keep the same person and form when you amend a rating")
    while old.replaced:
        old = Rating.get(Rating.replaces == old.id)
    old.replaced = True
    old.save()
    return old


def _record_discussion(context: Context, rating: Rating, how: str, mark: Mark) -> None:
    if how in {"", "private"}:
        return
    rating.shared_at = rating.shared_at or context.entry.made_at
    if how == "here":
        signature = signatures.witness(
            context, mark, f"{rating.form}:{rating.id}", rating.header["name"]
        )
        rating.discussed = rating.discussed or signature
    elif how == "declined":
        rating.declined_at = rating.declined_at or context.entry.made_at
    rating.save()


def _header(
    context: Context, form: forms.Rate | forms.RateCrew, resource: Resource
) -> dict[str, str]:
    incident, rater = context.incident, lookup.own(context.actor)
    arrived = resource.checked_in_at.astimezone(incident.zone).date()
    left = (resource.released_at or context.entry.made_at).astimezone(incident.zone).date()
    first = form.date_from.data or arrived
    last = form.date_to.data or max(first, left)
    if last < first:
        raise Refused("date_to", f"Enter a last day on or after the first, {first}")
    return {
        "incident_name": incident.name,
        "incident_number": incident.number,
        "home_unit": form.home_unit.data or _joined(_home(resource), resource.home_address),
        "incident_agency": _joined(incident.agency, incident.agency_address),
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
