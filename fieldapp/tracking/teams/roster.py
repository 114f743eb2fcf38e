"""The members of a team, and how a team formed on the incident is named."""

import re

from fieldapp.core import db
from fieldapp.core.incidents.models import Incident
from fieldapp.resources import hierarchy, spelling
from fieldapp.resources.models import Resource
from fieldapp.tracking.teams.models import Membership

# The letters for kinds of resource in a team's name, as the check-in recorder's guide gives them.
_LETTERS = {"engine": "E", "crew": "C", "dozer": "D", "water tender": "WT", "tractor plow": "TP"}


def members(team: Resource) -> list[Resource]:
    """Return a formed team's members or, if it is disbanded, those that it had at the end."""
    return members_by_team([team])[team.id]


def members_by_team(teams: list[Resource]) -> dict[str, list[Resource]]:
    """Return what `members` does for each of several teams, by the team's id, in a few queries."""
    found = hierarchy.members_by_formed_team([team for team in teams if not team.released_at])
    if ended := [team.id for team in teams if team.released_at]:
        memberships = list(Membership.select().where(Membership.team << ended))
        for each in db.load_related(memberships, Membership.resource):
            found[each.team_id].append(each.resource.kept)
    return {
        team.id: sorted(
            set(found[team.id]), key=lambda r: (r.order_key, spelling.order_key(r.name), r.id)
        )
        for team in teams
    }


def successors(team: Resource) -> list[Resource]:
    """Return who could take over a team: the people in it, and its units with a named leader."""
    inside = hierarchy.formed_team_members(team) or hierarchy.descendants(
        [team], expected=team.expected
    )
    leading = {team.handed_to, team.led_by_id}
    others = (each for each in inside if not each.gone and each.id not in leading)
    return [
        each for each in others if each.kind == "person" or each.leader not in {"", team.leader}
    ]


def kind_of(resource: Resource) -> str:
    """Return the kind that a strike team's resources must share, like "Engine" or "Dozer"."""
    if resource.kind not in {"equipment", "aircraft", "strike_team"}:
        return resource.kind_label
    words = f"{resource.kind_detail} {resource.name}"
    known = (kind for kind in _LETTERS if re.search(kind, words, re.IGNORECASE))
    return next(known, resource.kind_detail or resource.kind_label).capitalize()


def type_of(resource: Resource) -> str:
    """Return a resource's ICS type in a standard form: "Type 3" gives "3"."""
    return spelling.text_key(resource.resource_type).removeprefix("type").upper()


def team_name(incident: Incident, team: Resource) -> str:
    """Return a new team's name, like "Sunset Strike Team E-2 #1" or "Sunset Task Force #3"."""
    kind_code = kind_and_type_code(team.kind_detail, team.resource_type)
    words = (incident.name, team.kind_label.title(), kind_code, f"#{team.team_number}")
    return " ".join(filter(None, words))


def kind_and_type_code(kind: str, resource_type: str) -> str:
    """Return the short code for a kind and a type, like "E-2" for a type 2 engine."""
    return "-".join(filter(None, (_LETTERS.get(kind.lower(), kind), resource_type)))


def formed_teams(incident: Incident) -> list[Resource]:
    """Return the teams formed on the incident by number, with disbanded ones last."""
    teams = Resource.cards(incident).where(Resource.team_number.is_null(False))
    return list(teams.order_by(Resource.released_at.is_null(False), Resource.team_number))
