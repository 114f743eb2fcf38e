from tests.support.access import Access, Example
from tests.support.roles import CHIEFS, DOCUMENTATION, JOINED, SUPERVISORS

KEEPERS = DOCUMENTATION | {"leader"}
READERS = DOCUMENTATION | {"supervisor"}
COLLECTORS = SUPERVISORS | DOCUMENTATION


def kinds(cast):
    crew = {"resource": cast.crew}
    return {
        "log": Example(crew | {"text": "Briefing"}, KEEPERS, READERS),
        "log.correct": Example({"line": cast.line, "text": "Briefing"}, KEEPERS, READERS),
        "log.strike": Example({"line": cast.line}, KEEPERS, READERS),
        "log.redact": Example({"line": cast.line, "reason": "Names a patient"}, CHIEFS, READERS),
        "log.roster": Example(crew | {"roster_name": "Cole"}, KEEPERS, READERS),
        "log.sign": Example(crew, KEEPERS, READERS),
    }


def other_pages(sample):
    return {
        "desk /log/ID": (sample.camp.chief, f"log/{sample.crew}"),
        "desk /logs/ID": (sample.camp.chief, f"logs/{sample.crew}"),
        "supervisor /logs": (sample.staff["supervisor"], "logs"),
    }


ACCESS = Access(
    kinds=kinds,
    routes={
        "activity.own_log": JOINED,
        "activity.kept_log": KEEPERS,
        "activity.sheet": KEEPERS | READERS,
        "activity.pdf": KEEPERS | READERS,
        "activity.overview": COLLECTORS,
        "activity.period_pdf": COLLECTORS,
    },
    lists={
        "activity": COLLECTORS,
        "logs-handed-in": COLLECTORS,
    },
    phone_pages=("log",),
    desk_pages=("logs",),
    other_pages=other_pages,
    most_queries={"phone /log": 26, "supervisor /logs": 29},
)
