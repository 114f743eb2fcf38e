"""What is in a team, and what the team is called."""

import re

from fieldapp.incidents.models import Incident
from fieldapp.resources import family, naming
from fieldapp.resources.models import Resource
from fieldapp.teams.models import Membership

# The check-in recorder's guide gives these letters for kinds.
_LETTERS = {"engine": "E", "crew": "C", "dozer": "D", "water tender": "WT", "tractor plow": "TP"}


def listed(team: Resource) -> list[Resource]:
    ids = Membership.select(Membership.resource).where(Membership.team == team)
    found = (
        Resource.select().where(Resource.id << ids) if team.released_at else family.members(team)
    )
    return sorted(found, key=lambda each: (each.order_key, naming.order_key(each.name)))


def free(incident: Incident) -> list[Resource]:
    """What could go into a team."""
    alone = Resource.parent.is_null() & Resource.team.is_null()
    return list(Resource.present(incident).where(alone, Resource.kind != "task_force"))


def kind_of(resource: Resource) -> str:
    """What the resources of a strike team must have in common, like "Engine" or "Dozer"."""
    if resource.kind not in {"equipment", "aircraft", "strike_team"}:
        return resource.kind_label
    words = f"{resource.kind_detail} {resource.name}"
    known = (kind for kind in _LETTERS if re.search(kind, words, re.IGNORECASE))
    return next(known, resource.kind_detail or resource.kind_label).capitalize()


def type_of(resource: Resource) -> str:
    return naming.letters(resource.resource_type).removeprefix("type").upper()


def name(incident: Incident, team: Resource) -> str:
    """Like "Sunset Strike Team E-2 #1" or "Sunset Task Force #3"."""
    of = code(team.kind_detail, team.resource_type)
    words = (incident.name, team.kind_label.title(), of, f"#{team.team_number}")
    return " ".join(filter(None, words))


def code(kind: str, resource_type: str) -> str:
    """Like "E-2"."""
    return "-".join(filter(None, (_LETTERS.get(kind.lower(), kind), resource_type)))


def formed(incident: Incident) -> list[Resource]:
    """Those in use come first."""
    teams = Resource.cards(incident).where(Resource.team_number.is_null(False))
    return list(teams.order_by(Resource.released_at.is_null(False), Resource.team_number))
