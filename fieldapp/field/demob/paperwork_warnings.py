"""Gathers all the warnings on a check-out. None of them stops a release.

This module adds those about unsigned logs, a missing rating and a late drive home.
"""

from collections.abc import Callable
from typing import NamedTuple

from fieldapp.core.incidents.models import Incident
from fieldapp.field.activity import log_states
from fieldapp.field.demob import duplicate_warnings, duty_warnings, progress
from fieldapp.field.demob.models import Travel
from fieldapp.field.ratings import privacy
from fieldapp.resources import limits
from fieldapp.resources.models import Resource

# Features that import this one append functions here. Each returns a pressing warning by card id.
WARNING_SOURCES: list[Callable[[Incident, list[Resource]], dict[str, str]]] = []


class Warnings(NamedTuple):
    # Warnings of what cannot be put right after the resource has left. Sign-off dialogs repeat
    # them.
    pressing: list[str]
    others: list[str]

    @property
    def all_warnings(self) -> list[str]:
        return [*self.pressing, *self.others]


def pressing_by_card(incident: Incident, resources: list[Resource]) -> dict[str, list[str]]:
    """Return, by card id, the warnings of what cannot be put right once a resource has left."""
    if not resources:
        return {}
    from_features = [source(incident, resources) for source in WARNING_SOURCES]
    from_demob = [
        duty_warnings.warnings_by_card(incident),
        duplicate_warnings.warnings_by_card(incident),
        progress.unlifted_hold_warnings(resources),
    ]
    return {
        card.id: [
            *(each[card.id] for each in from_features if card.id in each),
            *(words for each in from_demob for words in each.get(card.id, ())),
        ]
        for card in resources
    }


def warnings_by_card(incident: Incident, resources: list[Resource]) -> dict[str, Warnings]:
    """Return each resource's warnings, by card id."""
    log_counts = log_states.count_states(incident, [resource.id for resource in resources])
    rated = privacy.rated_ids(resources)
    arrivals = {key: each.arrives_at for key, each in Travel.latest_by_card(resources).items()}
    incident_limits = limits.load_limits(incident)
    found = {}
    pressing = pressing_by_card(incident, resources)
    for resource in resources:
        logs = log_counts[resource.id]
        unsigned = logs["unsigned"] + logs["amended"]
        notes: list[str] = []
        found[resource.id] = Warnings(pressing[resource.id], notes)
        if unsigned:
            periods = "1 period" if unsigned == 1 else f"{unsigned} periods"
            notes.append(f"Activity log (214) not signed for {periods}")
        elif not logs["signed"]:
            notes.append("No activity log (214) handed in")
        if resource.id not in rated:
            notes.append(
                "No performance rating (225) yet"
                if resource.kind != "crew"
                else "No rating (224 or 225) yet"
            )
        if late := incident_limits.home_late(arrivals.get(resource.id), incident.zone):
            notes.append(late)
    return found
