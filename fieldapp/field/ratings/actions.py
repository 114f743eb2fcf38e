"""The rules for signing a rating, amending it, and recording that it was discussed."""

from fieldapp.core.access import devices
from fieldapp.core.access.actor import confirmed, ever_confirmed
from fieldapp.core.access.models import Member
from fieldapp.core.access.permissions import Can
from fieldapp.field.hours import shifts
from fieldapp.field.ratings import crews, forms, privacy
from fieldapp.field.ratings.factors import FACTORS
from fieldapp.field.ratings.models import Rating
from fieldapp.forms import SignatureMark
from fieldapp.journal import Context, News, Premature, Refused, kind, signatures
from fieldapp.journal.models import Entry
from fieldapp.resources import actor_cards, holders, lookup, unsupervised
from fieldapp.resources.models import Resource


@kind("rating", forms.Rate, write=confirmed, read=privacy.may_read_entry, news=News.STAFF)
def rate(context: Context, form: forms.Rate) -> None:
    """Rate one person's performance (ICS 225) and sign the rating, or amend an earlier one. Their
    supervisor may send this, or any supervisor if they have none, as may the Planning Section Chief
    and the Incident Commander. Nobody rates themselves.
    Only the rater and those two chiefs see it, and the rated person once it is shared.
    """
    resource = lookup.resolve_checked_in_card(context, form.resource.data)
    leads = "" if resource.kind == "person" else f"Leader of {resource.name}"
    position = form.position.data or resource.position or resource.assignment or leads
    scores = {str(block): form[f"factor_{block}"].data for block in FACTORS}
    _create_rating(context, form, resource, "225", scores, {"position": position})


@kind("rating.crew", forms.RateCrew, write=confirmed, read=privacy.may_read_entry, news=News.STAFF)
def rate_crew(context: Context, form: forms.RateCrew) -> None:
    """Rate a crew's performance (ICS 224) and sign the rating, or amend an earlier one. The crew's
    supervisor may send this, or any supervisor if it has none, as may the Planning Section Chief
    and the Incident Commander, but not for their own crew.
    It is as confidential as a person's rating, and is discussed with the crew boss.
    """
    resource = lookup.resolve_checked_in_card(context, form.resource.data)
    context.require(
        resource.kind != "person", "resource", "Choose a crew. One person is rated on a 225"
    )
    worked = shifts.load_shifts(context.incident, [resource])[resource.id]
    # A count of recorded shifts would mislead where the crew did not record them all.
    counted = str(len(worked)) if worked and not any(each.flag for each in worked) else ""
    blocks = {
        "crew": _join(resource.agency, resource.name, resource.order_number),
        "shifts": counted if form.shifts.data is None else str(form.shifts.data),
        **{name: form[name].data for name in ("representative", "location", *crews.TEXT_ITEMS)},
    }
    scores = {
        key: form[f"factor_{key}"].data or "na" for key in (*crews.FACTORS, *crews.SUPERVISORS)
    }
    _create_rating(context, form, resource, "224", scores, blocks)


def _create_rating(
    context: Context,
    form: forms.Rate | forms.RateCrew,
    resource: Resource,
    number: str,
    scores: dict[str, str],
    blocks: dict[str, str],
) -> None:
    """Refuse an author who may not rate the resource, or else store and sign the rating.

    `number` is "225" or "224", and `blocks` are the header's values that only that form has.
    """
    actor = context.actor
    old = (
        _mark_replaced(context, form.replaces.data, resource, number)
        if form.replaces.data
        else None
    )
    rated, name = _person_rated(context, resource, old)
    their_card = holders.card_for_person(rated, resource)
    if (actor.is_(rated.id) or privacy.is_self(actor, their_card)) and not context.proven:
        raise Refused("resource", "Choose someone else: nobody rates themselves")
    supervised = privacy.may_rate(actor, resource) or _may_take_on(context, resource)
    context.require(supervised, "resource", "Choose someone whom you supervise")
    rating = Rating.create(
        id=context.entry.id,
        incident=context.incident,
        resource=lookup.meant_check_in_id(context, resource),
        rater=actor.member,
        rated=rated,
        form=number,
        header=context.recall(
            "header", {"name": name} | _shared_header(context, form, resource) | blocks
        ),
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
    """Record the discussion of a rating, which shares it with the rated person. They sign on the
    rater's phone, sign later on their own, or have declined to sign. Only the rater may send this.
    """
    rating = _find_own_rating(context, form.rating.data, "rating")
    _record_discussion(context, rating, form.discussion.data, form.their_signature.data)


@kind(
    "rating.acknowledge",
    forms.Acknowledge,
    write=ever_confirmed,
    read=privacy.may_read_entry,
    news=News.STAFF,
)
def acknowledge(context: Context, form: forms.Acknowledge) -> None:
    """Sign that a rating has been discussed, which does not say that the signer agrees with it.
    Only the rated person may send this, once the rating has been shared with them, and they still
    may after leaving the incident.
    """
    rating = _find_rating(context, form.rating.data, "rating")
    if not privacy.shared_with(context.actor).where(Rating.id == rating.id).exists():
        raise Premature("rating", "That is not a rating that has been shared with you")
    signature = signatures.sign(context, form.signature.data, f"{rating.form}:{rating.id}")
    rating.discussed = rating.discussed or signature
    rating.save()


def _may_take_on(context: Context, card: Resource) -> bool:
    """Return whether the author could take a card on, as far as they knew.

    Someone else may have taken it on while the author was out of range.
    """
    if not (context.actor.can(Can.SUPERVISE) and card.confirmed_at) or card.parent_id:
        return False
    if unsupervised.is_free(context.actor, card):
        return True
    if card.holder and unsupervised.has_position(card.holder):
        return False
    kinds = ("supervisor.take_on", "supervisor.assign")
    changes = Entry.select().where(Entry.incident == context.incident, Entry.kind << kinds)
    of_card = [
        each
        for each in changes.order_by(Entry.seq)
        if any(key in str(each.fields.get("resource")) for key in card.ids)
    ]
    known = [each for each in of_card if context.knew_of(each.seq)]
    return known != of_card and not (known and _gave_a_supervisor(known[-1]))


def _gave_a_supervisor(entry: Entry) -> bool:
    """Return whether an entry put a card under someone who still has a position."""
    named = entry.fields.get("supervisor") if entry.kind == "supervisor.assign" else entry.author_id
    supervisor = Member.with_key(named[0] if isinstance(named, list) else named) if named else None
    return supervisor is not None and unsupervised.has_position(supervisor)


def _person_rated(context: Context, card: Resource, old: Rating | None) -> tuple[Member, str]:
    """Return the person who was on the card as far as the rater knew, and their name.

    An amendment is about the same person as the `old` rating, whoever has the card now.
    """
    person = old.rated if old and old.rated_id else None
    person = person or holders.get_or_create_holder(
        context, holders.resolve_holder_check_in(context, card)
    )
    person = devices.get_or_create_member(
        context.incident, context.recall("rated", person.id) or person.id
    )
    their_card = holders.card_for_person(person, card)
    return person, their_card.person if their_card.holder_id in person.ids else person.shown_name


def _find_rating(context: Context, rating_id: str, field: str) -> Rating:
    found = Rating.get_or_none(Rating.id == rating_id, Rating.incident == context.incident)
    rating = found or context.missing(field, rating_id, "a rating")
    lookup.set_subject(context, rating.resource, rating.resource_id)
    return rating


def _find_own_rating(context: Context, rating_id: str, field: str) -> Rating:
    rating = _find_rating(context, rating_id, field)
    if not context.actor.is_(rating.rater_id):
        raise Refused(field, "That is not a rating that you signed")
    return rating


def _mark_replaced(context: Context, rating_id: str, resource: Resource, number: str) -> Rating:
    """Mark a rating as replaced and return it.

    If it was amended already, use its latest version.
    """
    old = _find_own_rating(context, rating_id, "replaces")
    same = old.resource_id in resource.ids or (old.rated and resource.holder_id in old.rated.ids)
    if not same or old.form != number:
        raise Refused("resource", "Keep the same person and form when you amend a rating")
    while old.replaced:
        old = Rating.get(Rating.replaces == old.id)
    old.replaced = True
    old.save()
    return old


def _record_discussion(context: Context, rating: Rating, how: str, mark: SignatureMark) -> None:
    """Share a rating unless `how` is private, and record a signature or a refusal to sign."""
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


def _shared_header(
    context: Context, form: forms.Rate | forms.RateCrew, resource: Resource
) -> dict[str, str]:
    """Return the header's values that the 225 and the 224 share, with defaults from check-in."""
    incident = context.incident
    rater = actor_cards.main_card(context.actor)
    arrived = resource.checked_in_at.astimezone(incident.zone).date()
    left = (resource.released_at or context.entry.made_at).astimezone(incident.zone).date()
    first = form.date_from.data or arrived
    last = form.date_to.data or max(first, left)
    if last < first:
        raise Refused("date_to", f"Enter a last day on or after the first, {first}")
    return {
        "incident_name": incident.name,
        "incident_number": incident.number,
        "home_unit": form.home_unit.data or _join(_home_unit(resource), resource.home_address),
        "incident_agency": _join(incident.agency, incident.agency_address),
        "date_from": first.isoformat(),
        "date_to": last.isoformat(),
        "complexity": incident.complexity,
        "definition": incident.definition,
        "rater_home_unit": _home_unit(rater) if rater else "",
    }


def _home_unit(resource: Resource) -> str:
    return _join(resource.agency, resource.home_unit)


def _join(*parts: str) -> str:
    return ", ".join(filter(None, parts))
