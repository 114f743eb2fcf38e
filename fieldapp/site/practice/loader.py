"""Loading the practice incident, by acting out two days of entries that end now."""

from fieldapp.core import clock, db
from fieldapp.core.incidents.models import Incident, Station
from fieldapp.field.ratings.factors import FACTORS
from fieldapp.forms import Values
from fieldapp.site.practice import cards, desk_forms, plan, roles, tracking
from fieldapp.site.practice.stage import Stage

_DETAILS: dict[str, object] = {
    "id": roles.INCIDENT,
    "name": "Practice Fire",
    "number": "EXERCISE-001",
    "timezone": "America/Denver",
    "agency": "Sample Forest District",
    "agency_address": "1 Sample Road, Kalispell, MT",
    "complexity": "3",
    "definition": "Wildfire (exercise with sample data)",
    "exercise": True,
}
_STAFF = {
    "planning_chief": "Pat Sample",
    "incident_commander": "Ira Sample",
    "recorder": "Rae Sample",
    "resources": "Rex Sample",
    "demob": "Dee Sample",
    "documentation": "Dom Sample",
    "supply": "Sue Sample",
    "ground_support": "Gus Sample",
    "time": "Tim Sample",
    "operations_chief": "Oz Sample",
    "finance_chief": "Fin Sample",
    "communications": "Cam Sample",
    "medical": "Mel Sample",
    "safety": "Saf Sample",
}


def load() -> Incident:
    """Return the practice incident, and create it first if the server does not have it yet."""
    if incident := Incident.get_or_none(Incident.id == roles.INCIDENT):
        return incident
    with db.writing(roles.INCIDENT):
        return Incident.get_or_none(Incident.id == roles.INCIDENT) or _Story(_DETAILS).run()


class _Story(Stage):
    def run(self) -> Incident:
        self.set_up()
        self.first_day()
        tracking.board(self)
        desk_forms.briefing(self)
        tracking.shifts(self, _STAFF)
        self.logs()
        self.ratings()
        tracking.crew_rating(self)
        self.demobilization()
        tracking.leaving(self)
        tracking.orders(self)
        plan.plan(self)
        plan.messages(self)
        self.check_in("helicopter", cards.HELICOPTER, 0.3, station=self.helibase)
        self.check_in("bus", cards.BUS, 0.1)
        for fill in (
            desk_forms.operations,
            desk_forms.logistics,
            desk_forms.finance,
            desk_forms.situation,
            desk_forms.records,
        ):
            fill(self)
        return self.incident

    def set_up(self) -> None:
        self.helibase, icp = (
            Station.get_by_id(self.do("office", 49.5, "station.add", station)).code
            for station in (
                {"name": "Bear Helibase", "kind": "helibase"},
                {"name": "Command Post", "kind": "icp"},
            )
        )
        for n, (position, name) in enumerate(_STAFF.items(), 20):
            card = {"name": name, "agency": "Sample Forest District", "contact": f"406-555-01{n}"}
            self.check_in(position, card, 49, station=icp)
            self.grant(position, 49)
        for position in _STAFF:
            self.do("recorder", 48.5, "checkin.confirm", {"resource": self.ids[position]})
        usual: Values = {
            "units": ["supply", "ground_support", "time", "documentation"],
            "where_supply": "Cache trailer, north end of base",
            "where_ground_support": "By the fuel truck",
            "where_time": "Finance trailer",
            "where_documentation": "Planning tent",
            "where_demob": "Planning tent, front desk",
        }
        self.do("demob", 48, "demob.defaults", usual)

    def first_day(self) -> None:
        arrivals = (
            ("dozer", cards.DOZER, 47),
            ("tender", cards.TENDER, 47),
            ("crew", cards.CREW, 47),
            ("supervisor", cards.SUPERVISOR, 43.5),
            ("strike_team", cards.STRIKE_TEAM, 30),
        )
        for who, card, hours_ago in arrivals:
            self.check_in(who, card, hours_ago)
            self.do("recorder", hours_ago - 0.1, "checkin.confirm", {"resource": self.ids[who]})
        phoneless = {**cards.AIRTANKER, "station": self.helibase, "self": "no"}
        self.ids["airtanker"] = self.do("recorder", 44, "checkin", phoneless)
        self.grant("supervisor", 43)
        division = [self.ids[who] for who in ("dozer", "tender", "crew", "strike_team")]
        self.do("supervisor", 29, "supervisor.take_on", {"resource": division})

    def logs(self) -> None:
        lines = (
            ("crew", 27, "Briefing", "Div A"),
            ("crew", 26.5, "Cutting hot line east from the road", "Div A"),
            ("dozer", 26, "Started line toward the Div C break", "Div B"),
            ("strike_team", 25, "Briefing. Structure protection on the ridge road", "Div F"),
            ("tender", 24.5, "Four loads delivered to the drop point", "Div A"),
            ("strike_team", 1.5, "Arrived at assignment", "Div F"),
            ("crew", 1, "Line tied in. Mopping up 50 feet inside it", "Div A"),
            ("strike_team", 0.7, "Hose lay complete to DP-4", "DP-4"),
            ("strike_team", 0.2, "Engine 6178 refilling; four engines holding the road", ""),
        )
        for who, hours_ago, text, place in lines:
            self.do(who, hours_ago, "log", {"text": text, "place": place})
        for who, hours_ago in (("crew", 27), ("tender", 24.5), ("strike_team", 25)):
            self.do(who, 14, "log.sign", {"period": clock.iso(self.ago(hours_ago))})

    def ratings(self) -> None:
        met = {f"factor_{block}": "3" for block in FACTORS}
        crew = {"factor_12": "5", "factor_19": "4", "factor_23": "4", "discussion": "share"}
        crew["remarks"] = "Sample remarks: held a hard piece of line, and kept the crew rested."
        tender = {"factor_19": "na", "discussion": "here", "their_signature_name": "J. Burner"}
        for who, answers in (("crew", crew), ("tender", tender)):
            self.do("supervisor", 6, "rating", {**met, **answers, "resource": self.ids[who]})

    def demobilization(self) -> None:
        tanker, dozer = ({"resource": self.ids[who]} for who in ("airtanker", "dozer"))
        planned: Values = {"planned_at": clock.iso(self.ago(20)), "units": ["time"]}
        self.do("demob", 22, "demob.start", {**tanker, **planned})
        self.do("demob", 21.5, "demob.travel", {**tanker, "destination": "Ryan", "method": "Air"})
        self.do("time", 21, "demob.sign", {**tanker, "unit": "time"})
        self.do("demob", 20, "demob.release", tanker)
        self.do("demob", 3, "demob.start", {**dozer, "planned_at": clock.iso(self.ago(-3))})
        self.do("supply", 2, "demob.sign", {**dozer, "unit": "supply", "remarks": "Light kit back"})
        self.do("documentation", 1.8, "demob.sign", {**dozer, "unit": "documentation"})
        hold = {"unit": "ground_support", "reason": "Bring the dozer over for its inspection"}
        self.do("ground_support", 1.5, "demob.hold", {**dozer, **hold})
