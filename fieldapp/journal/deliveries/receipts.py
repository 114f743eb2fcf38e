"""A phone posts to a signed address once it has stored, or shown, the pages that it came with."""

from collections.abc import Callable, Iterable

from blinker import Signal
from flask import abort, request, url_for

from fieldapp.core import clock, codes, db
from fieldapp.core.access.actor import Actor, confirmed
from fieldapp.core.access.guards import allow, current, incident_blueprint
from fieldapp.journal.deliveries.models import Delivery

Carried = Callable[[Actor], Iterable[str]]

# Sent with the actor, inside the commit. With: records, the ids that are newly on their phone.
delivered = Signal()
routes = incident_blueprint("deliveries")
_carried: list[Carried] = []


def carried(ids_for: Carried) -> Carried:
    """Register a way to find the records on a reader's offline pages whose arrival is awaited."""
    _carried.append(ids_for)
    return ids_for


def for_offline_pages(actor: Actor) -> str:
    return address([each for find in _carried for each in find(actor)])


@routes.app_template_global("receipt_for")
def address(records: Iterable[str]) -> str:
    if not (named := ".".join(sorted(records))):
        return ""
    return url_for("deliveries.note", records=named, proof=_proof(named))


def awaited(actor: Actor, records: list[str]) -> list[str]:
    theirs = Delivery.select(Delivery.record).where(Delivery.member == actor.member.person_id)
    had = {each.record for each in theirs.where(Delivery.record << records)} if records else set()
    return [each for each in records if each not in had]


def record(actor: Actor, records: Iterable[str]) -> None:
    for key in records:
        Delivery.insert(
            record=key, member=actor.member.person_id, at=clock.now()
        ).on_conflict_ignore().execute()


@routes.post("/received")
@allow(confirmed)
def note() -> tuple[str, int]:
    actor, named = current(), request.args.get("records", "")
    if not (named.isascii() and codes.same(request.args.get("proof", ""), _proof(named))):
        abort(400, "That receipt is not this phone’s.")
    if new := awaited(actor, named.split(".")):

        def write() -> None:
            record(actor, new)
            delivered.send(actor, records=new)

        db.write_together(actor.incident.id, write, len(new))
    return "", 204


def _proof(named: str) -> str:
    return codes.derive("received", current().member.id, named)
