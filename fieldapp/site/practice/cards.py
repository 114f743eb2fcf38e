"""Sample check-ins. Their facts come from the worked T-cards in the check-in recorder's guide.

Each comment gives the number of the figure in that guide.
"""

from fieldapp.forms import Values

# Figure 14
SUPERVISOR: Values = {
    "name": "Metcalf",
    "state": "CA",
    "agency": "BDU",
    "position": "DIVS",
    "order_number": "O-8",
    "home_unit": "San Bernardino",
    "departure_point": "San Bernardino",
    "travel_method": "Own, CDJ sedan 6501",
    "qualifications": "PSC2, OSC2",
}
# Figure 17
DOZER: Values = {
    "name": "C. Plath",
    "agency": "PVT",
    "kind": "equipment",
    "identifier": "Dozer 01",
    "kind_detail": "Dozer",
    "resource_type": "2",
    "order_number": "E-3",
    "home_unit": "Splintered Wood Company, Kalispell",
    "departure_point": "Big Creek Timber Sale",
    "person_name": ["D. Clod", "F. Day", "G. Night"],
    "person_position": ["Swamper", "Relief swamper", "Relief operator"],
    "remarks": "D-7E, angle blade, light kit",
}
# Figure 18
TENDER: Values = {
    "name": "J. Burner",
    "state": "MT",
    "agency": "BUD",
    "kind": "equipment",
    "identifier": "Water Tender 10",
    "kind_detail": "Water tender",
    "resource_type": "2",
    "order_number": "E-8",
    "home_unit": "Race Track",
    "departure_point": "Wolf Creek",
    "person_name": ["I. Niter", "B. Lighter"],
    "remarks": "2,500 gallons; spreader bars; drafts by vacuum pump",
}
# Figure 20
CREW: Values = {
    "name": "C. Johnson",
    "state": "MT",
    "agency": "FNF",
    "kind": "crew",
    "identifier": "Flathead IHC",
    "resource_type": "1",
    "personnel": "20",
    "order_number": "C-4",
    "home_unit": "Kalispell",
    "departure_point": "Trout Creek",
    "travel_method": "Own: 2 crew rigs, 1 chase truck",
    "person_name": ["T. Jones", "R. Walking Horse"],
    "person_position": ["FMT", "FMT"],
    "qualifications": "Fireline explosives",
}
# Figure 21. The card names no pilot.
AIRTANKER: Values = {
    "name": "Airtanker 73",
    "state": "CA",
    "agency": "CDJ",
    "kind": "aircraft",
    "kind_detail": "Airtanker, Grumman S2",
    "resource_type": "3",
    "order_number": "A-1",
    "home_unit": "Ryan",
}
# Figure 22
HELICOPTER: Values = {
    "name": "P. Wheels",
    "agency": "CWN",
    "kind": "aircraft",
    "identifier": "Helicopter 601",
    "kind_detail": "Helicopter, Bell 412",
    "resource_type": "2",
    "order_number": "A-4",
    "home_unit": "Lancaster",
    "departure_point": "Lancaster",
    "person_name": ["A. Chase"],
    "person_position": ["Fuel truck driver"],
    "remarks": "150-gallon bucket; 500-gallon fuel truck",
}
# Figure 23
STRIKE_TEAM: Values = {
    "name": "B. Olsen",
    "state": "CA",
    "agency": "CDJ",
    "kind": "strike_team",
    "identifier": "Strike Team 9610",
    "kind_detail": "Engine",
    "resource_type": "6",
    "position": "STEN",
    "order_number": "E-13",
    "home_unit": "Beaumont",
    "departure_point": "Perris",
    "unit_name": ["Vehicle 9671", *(f"Engine {n}" for n in (6186, 6178, 6177, 6190, 6176))],
    "unit_kind": ["equipment", *["engine"] * 5],
    "unit_leader": ["B. Olsen", "Smith", "Eaton", "Craig", "Johnson", "Gumble"],
    "unit_personnel": ["1", *["3"] * 5],
    "remarks": "Diesel engines, each with a winch",
}
# Figure 35
BUS: Values = {
    "name": "J. Tire",
    "state": "NV",
    "agency": "TOF",
    "kind": "equipment",
    "identifier": "Bus 2372",
    "kind_detail": "Bus",
    "order_number": "E-6",
    "home_unit": "Tonopah",
    "departure_point": "Tonopah",
    "remarks": "Seats 66",
}
