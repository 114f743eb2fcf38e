"""The practice incident's resource tracking: the board, shifts, check-outs and orders."""

from collections.abc import Iterable

from fieldapp.core import clock
from fieldapp.field.demob.inspections.items import SAFETY
from fieldapp.field.ratings import crews
from fieldapp.forms import Values
from fieldapp.site.practice.stage import Stage

_PLACES = {
    "Division A": "division",
    "Division B": "division",
    "Division F": "division",
    "Blue Spring Camp": "camp",
    "Incident Base": "base",
}
# The agency and number of each engine in figure 25 of the check-in recorder's guide.
_ENGINES = (("LAC", 144), ("LAC", 66), ("PCM", 41), ("MRV", 103), ("MTC", 221))


def board(stage: Stage) -> None:
    for name, kind in _PLACES.items():
        stage.ids[name] = stage.do("resources", 48, "place.add", {"name": name, "kind": kind})
    moves = (
        ("supervisor", 43, "Division A", "Need a 4x4 for this division"),
        ("crew", 42, "Division A", "Hotline"),
        ("tender", 42, "Division A", ""),
        ("dozer", 41, "Division B", ""),
        ("strike_team", 28, "Division F", ""),
        ("dozer", 4, "Incident Base", "Line is complete"),
    )
    for who, hours_ago, place, note in moves:
        stage.do(
            "resources",
            hours_ago,
            "status",
            {"resource": stage.ids[who], "place": place, "note": note},
        )
    repair = {"status": "os_mech", "returns_at": clock.iso(stage.ago(-3)), "note": "Pump seal"}
    stage.do("tender", 1, "status", {**repair, "place": "Incident Base"})

    def walk_up(card: Values) -> str:
        return stage.do("recorder", 9, "checkin", {"station": stage.staging, "self": "no", **card})

    engine = {"kind": "engine", "resource_type": "2", "personnel": "3", "state": "CA"}
    engines = [
        walk_up(
            {**engine, "name": f"Captain {n} Sample", "agency": agency, "identifier": f"Engine {n}"}
        )
        for agency, n in _ENGINES
    ]
    foster, rose = (
        walk_up({"name": name, "agency": "LAC", "position": "STEN"}) for name in ("Foster", "Rose")
    )
    formed: Values = {
        "kind": "strike_team",
        "leader": foster,
        "resource": engines,
        "place": "Division B",
    }
    team = stage.do("resources", 8, "team.form", formed)
    stage.do("resources", 3, "team.relieve", {"team": team, "leader": rose})
    stage.do("resources", 2.9, "status", {"resource": foster, "place": "Blue Spring Camp"})
    first = clock.day_of(stage.ago(12 * 24), stage.incident.zone).isoformat()
    stage.do("crew", 40, "checkin.edit", {"first_day": first, "days": "14", "pay": "paid"})
    stage.do("crew", 40, "card.edit", {"manifest": "yes", "weight": "4,760 lb"})
    details = {"make": "International", "capacity": "2,500 gal", "licence": "SAMPLE-10"}
    stage.do("ground_support", 40, "vehicle.edit", {"resource": stage.ids["tender"], **details})
    pickup = {"name": "Pickup 301", "agency": "UT-CCD", "kind_detail": "Pickup", "make": "Ford"}
    stage.do(
        "ground_support",
        39,
        "vehicle.add",
        {**pickup, "capacity": "3/4 ton", "licence": "SAMPLE-301"},
    )


def shifts(stage: Stage, staff: Iterable[str]) -> None:
    """Record everyone's shifts. The tender's first is never ended, to show how that looks."""
    worked = {
        **dict.fromkeys((*staff, "supervisor"), (36, 28, 13, 5)),
        "crew": (33, 28, 11, 2),
        "dozer": (36, 28, 16, 5),
        "strike_team": (16, 2),
    }
    for who, times in worked.items():
        for n, hours_ago in enumerate(times):
            stage.do(who, hours_ago, "shift.start" if n % 2 else "shift.end", {})
    for hours_ago, kind in ((26, "shift.start"), (14, "shift.end"), (3, "shift.start")):
        stage.do("tender", hours_ago, kind, {})


def crew_rating(stage: Stage) -> None:
    scores = {f"factor_{key}": "satisfactory" for key in (*crews.FACTORS, "boss")}
    praise = {"factor_quality": "superior", "outstanding": "Sample remarks: T. Jones, on the saw."}
    stage.do("supervisor", 5.5, "rating.crew", {**scores, **praise, "resource": stage.ids["crew"]})


def leaving(stage: Stage) -> None:
    dozer = {"resource": stage.ids["dozer"]}
    home = {"departs_at": clock.iso(stage.ago(-3)), "arrives_at": clock.iso(stage.ago(-6))}
    stage.do("dozer", 2.5, "demob.travel", {**home, "method": "Lowboy"})
    checked = {f"item_{n}": "pass" for n in SAFETY} | {
        "item_1": "fail",
        "comment_1": "Left work light is out",
    }
    stage.do("ground_support", 1.4, "inspection", {**dozer, **checked, "licence": "SAMPLE-01"})
    proposal = {"resource": stage.ids["crew"], "planned_at": clock.iso(stage.ago(-30))}
    stage.do("supervisor", 1, "release.propose", {**proposal, "remarks": "They time out soon."})
    call = stage.do("supervisor", 0.9, "roll.start", {"place": "Division A"})
    stage.do("crew", 0.85, "roll.answer", {"call": call, "count": "20"})
    stage.do("supervisor", 0.85, "roll.answer", {"call": call, "count": "1"})
    stage.do("supervisor", 0.8, "roll.close", {"call": call})


def orders(stage: Stage) -> None:
    coming = (
        ("Helicopter 601", "A-4", "aircraft", "CWN", "2", -0.1),
        ("Sample Creek IHC", "C-7", "crew", "Sample Forest District", "20", -2),
        ("Sam Sample", "O-12", "person", "Sample County", "", -5),
    )
    for name, number, kind, agency, people, hours_ago in coming:
        what = {"name": name, "order_number": number, "kind": kind, "agency": agency}
        stage.do(
            "resources",
            12,
            "order.add",
            {**what, "personnel": people, "eta": clock.iso(stage.ago(hours_ago))},
        )
