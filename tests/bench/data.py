"""Sample data, made through real entries."""

import uuid

from tests.support.people import entry


def big_incident(camp, teams, parts, lines):
    for _ in range(teams):
        tag = uuid.uuid4().hex[:6]
        fields = {
            "station": camp.station,
            "self": "no",
            "kind": "crew",
            "state": "MT",
            "name": f"Leader {tag}",
            "identifier": f"Crew {tag}",
            "agency": "Sample Forest",
            "order_number": f"C-{int(tag, 16)}",
            "contact": "555-0100",
            "home_unit": "Kalispell",
            "departure_point": "Trout Creek",
            "travel_method": "Crew bus",
            "person_name": [f"Sample {tag} {n}" for n in range(parts)],
            "person_position": ["FFT2"] * parts,
        }
        team = entry("checkin", fields)
        log = [{"resource": team["id"], "text": f"Line {n} of crew {tag}"} for n in range(lines)]
        assert set(camp.chief.statuses(team, *(entry("log", each) for each in log))) == {"applied"}
