"""The kinds and statuses of resources: each one's stored key, and its label."""

KINDS = {
    "person": "Person",
    "crew": "Crew",
    "engine": "Engine",
    "equipment": "Equipment",
    "aircraft": "Aircraft",
    "strike_team": "Strike team",
    "task_force": "Task force",
}
TEAMS = ("strike_team", "task_force")
MACHINES = ("engine", "equipment", "aircraft")
PAY = {"paid": "Paid", "volunteer": "Volunteer"}
OUT_OF_SERVICE = {
    "os_rest": "Out of service: rest",
    "os_mech": "Out of service: mechanical",
    "os_pers": "Out of service: personnel",
}
# Unlike rest, these outlast the end of a shift and the start of the next.
UNFIT = ("os_mech", "os_pers")
# Those that are reported. The others follow from an order, a shift or a release.
REPORTED = {"assigned": "Assigned", "available": "Available", **OUT_OF_SERVICE}
STATUSES = {**REPORTED, "off_shift": "Off shift", "expected": "Expected", "released": "Released"}
EN_ROUTE = "en_route"
