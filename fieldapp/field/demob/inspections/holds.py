"""Finds the vehicles that may not leave, because they failed a safety item."""

from collections import defaultdict
from collections.abc import Iterable

from fieldapp.core import db
from fieldapp.field.demob.inspections.items import SAFETY
from fieldapp.field.demob.inspections.models import Inspection
from fieldapp.resources import hierarchy, spelling
from fieldapp.resources.models import Resource


def unrepaired(incident_ids: Iterable[str]) -> list[Inspection]:
    """Return the inspections with a failed safety item that still holds a vehicle, oldest first.

    An item stops holding it once a repair is signed, or a later inspection passes or fails that
    item.
    """
    found = Inspection.select().where(Inspection.incident << list(incident_ids))
    merged = Resource.select().where(
        Resource.id << found.select(Inspection.resource), Resource.merged_into != ""
    )
    merged_into = dict(db.stored(merged, Resource.id, Resource.merged_into))
    checked_since: dict[tuple[str, str], set[str]] = defaultdict(set)
    failing = []
    for each in found.order_by(Inspection.saved_at.desc(), Inspection.id):
        # One crew may have several vehicles, so inspections are compared by card and vehicle.
        checked = checked_since[
            merged_into.get(each.resource_id, each.resource_id), spelling.text_key(each.vehicle)
        ]
        failed = {n for n, result in each.results.items() if result == "fail" and int(n) in SAFETY}
        if failed - checked and not each.repair_id:
            failing.append(each)
        checked |= {n for n, result in each.results.items() if result in {"pass", "fail"}}
    db.load_related(failing, Inspection.resource)
    db.load_related([each.resource for each in failing], Resource.parent)
    return failing[::-1]


def hold_reasons(resources: list[Resource]) -> dict[str, str]:
    """Return, by card id, why a card is held by its own vehicles or by those of its parts."""
    reasons = defaultdict(list)
    for each in unrepaired({resource.incident_id for resource in resources}):
        for holder in (each.resource.kept, *hierarchy.ancestors(each.resource.kept)):
            if each.resource.gone:
                break
            reasons[holder.id].append(
                f"{each.vehicle} failed its inspection: {', '.join(each.unsafe)}"
            )
    return {key: "; ".join(sentences) for key, sentences in reasons.items()}
