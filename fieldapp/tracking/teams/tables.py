"""The list of teams that the Resources Unit keeps for Communications and Operations."""

from fieldapp.core.access.actor import Actor, staff
from fieldapp.tracking.teams import roster
from fieldapp.web.printing.tables import Rows, Table


def team_rows(actor: Actor) -> Rows:
    yield ("Number", "Name", "Leader", "Resources", "Formed", "Disbanded", "Id")
    for team in roster.formed_teams(actor.incident):
        units = "\n".join(f"{unit.agency} {unit.label}" for unit in roster.members(team))
        times = (team.checked_in_at, team.released_at)
        yield (team.team_number, team.name, team.leader, units, *times, team.id)


TABLES = (Table("teams", "Teams formed here", staff, team_rows),)
