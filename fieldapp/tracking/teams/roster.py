"""What is in a team, and what the team is called."""

import re

from fieldapp.core import db
from fieldapp.core.incidents.models import Incident
from fieldapp.resources import hierarchy, spelling
from fieldapp.resources.models import Resource
from fieldapp.tracking.teams.models import Membership

# The check-in recorder's guide gives these letters for kinds.
_LETTERS = {"engine": "E", "crew": "C", "dozer": "D", "water tender": "WT", "tractor plow": "TP"}


def listed(team: Resource) -> list[Resource]:
    return all_listed([team])[team.id]


def all_listed(teams: list[Resource]) -> dict[str, list[Resource]]:
    """What is in each or, once it is disbanded, what was in it then."""
    found = hierarchy.members_of([team for team in teams if not team.released_at])
    if ended := [team.id for team in teams if team.released_at]:
        once = list(Membership.select().where(Membership.team << ended))
        for each in db.load_related(once, Membership.resource):
            found[each.team_id].append(each.resource.kept)
    return {
        team.id: sorted(
            set(found[team.id]), key=lambda r: (r.order_key, spelling.order_key(r.name), r.id)
        )
        for team in teams
    }


def successors(team: Resource) -> list[Resource]:
    """Who could take it over: the people in it, and the units whose leaders are named."""
    inside = hierarchy.members(team) or hierarchy.descendants([team], expected=team.expected)
    leading = {team.handed_to, team.led_by_id}
    others = (each for each in inside if not each.gone and each.id not in leading)
    return [
        each for each in others if each.kind == "person" or each.leader not in {"", team.leader}
    ]


def kind_of(resource: Resource) -> str:
    """What the resources of a strike team must have in common, like "Engine" or "Dozer"."""
    if resource.kind not in {"equipment", "aircraft", "strike_team"}:
        return resource.kind_label
    words = f"{resource.kind_detail} {resource.name}"
    known = (kind for kind in _LETTERS if re.search(kind, words, re.IGNORECASE))
    return next(known, resource.kind_detail or resource.kind_label).capitalize()


def type_of(resource: Resource) -> str:
    return spelling.letters(resource.resource_type).removeprefix("type").upper()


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
