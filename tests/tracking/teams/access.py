from tests.support.access import Access, Example
from tests.support.roles import JOINED, STAFF, TRACKERS


def kinds(cast):
    crew, team = {"resource": cast.crew}, {"team": cast.team}
    leader = {"leader": cast.spare.resource}
    return {
        "team.form": Example(crew | leader | {"kind": "task_force"}, TRACKERS),
        "team.add": Example(team | crew, TRACKERS),
        "team.remove": Example(team | {"resource": cast.units[0]}, TRACKERS),
        "team.relieve": Example(team | leader, TRACKERS),
        "team.rename": Example(team | {"name": "Ridge Task Force"}, TRACKERS),
        "team.disband": Example(team, TRACKERS),
        "team.hand_over": Example(crew | {"name": "Cole"}, TRACKERS | {"leader"}),
        "team.join": Example({"team": cast.team_code}, JOINED - {"leader"}),
    }


ACCESS = Access(
    kinds=kinds,
    routes={"teams.listing": STAFF},
    lists={"teams": STAFF},
    desk_pages=("teams",),
    most_queries={"desk /teams": 26},
)
