"""What a leaving resource still owes or is owed, and a late drive home. These only warn."""

from collections.abc import Callable
from typing import NamedTuple

from fieldapp.core.incidents.models import Incident
from fieldapp.field.activity import log_states
from fieldapp.field.demob import duplicate_warnings, duty_warnings, progress
from fieldapp.field.demob.models import Travel
from fieldapp.field.ratings import privacy
from fieldapp.resources import limits
from fieldapp.resources.models import Resource

# Features built on this one add to these. Each gives a pressing warning by the id of the resource.
FURTHER: list[Callable[[Incident, list[Resource]], dict[str, str]]] = []


class Warnings(NamedTuple):
    # What cannot be put right once they have left. A sign-off's dialog repeats it.
    pressing: list[str]
    others: list[str]

    @property
    def every(self) -> list[str]:
        return [*self.pressing, *self.others]


def warnings(incident: Incident, resources: list[Resource]) -> dict[str, Warnings]:
    kept = log_states.counted(incident, [resource.id for resource in resources])
    rated = privacy.rated_ids(resources)
    arrivals = {key: each.arrives_at for key, each in Travel.latest(resources).items()}
    set_at = limits.load_limits(incident)
    found = {}
    further = [ask(incident, resources) for ask in FURTHER]
    ending = [
        ask(incident) for ask in (duty_warnings.warnings, duplicate_warnings.warnings) if resources
    ]
    ending += [progress.holds_set_aside(resources)] if resources else []
    for resource in resources:
        logs = kept[resource.id]
        unsigned = logs["unsigned"] + logs["amended"]
        pressing = [each[resource.id] for each in further if resource.id in each]
        pressing += [words for each in ending for words in each.get(resource.id, ())]
        notes: list[str] = []
        found[resource.id] = Warnings(pressing, notes)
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
        if late := set_at.home_late(arrivals.get(resource.id), incident.zone):
            notes.append(late)
    return found
