from tests.support.access import Access, Example
from tests.support.roles import RECORDERS, STAFF, TIMEKEEPERS


def kinds(cast):
    crew = {"resource": cast.crew}
    timers = TIMEKEEPERS | RECORDERS | {"leader", "supervisor"}
    return {
        "shift.start": Example(crew, timers),
        "shift.end": Example(crew, timers),
        "shift.strike": Example({"mark": cast.mark}, timers),
        "limits.set": Example({"span": "5"}, TIMEKEEPERS, names_a_record=False),
    }


def other_pages(sample):
    return {"desk /hours/ID": (sample.camp.chief, f"hours/{sample.crew}")}


ACCESS = Access(
    kinds=kinds,
    routes={
        "hours.daily_overview": STAFF,
        "hours.last_days": STAFF,
        "hours.sheet": STAFF | {"leader"},
    },
    lists={
        "hours": STAFF,
        "last-days": STAFF,
    },
    desk_pages=("hours", "last-days"),
    other_pages=other_pages,
)
