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
# The out-of-service statuses that, unlike rest, outlast the end of a shift and the next start.
UNFIT = ("os_mech", "os_pers")
# The statuses that someone can report. The others follow from an order, a shift or a release.
REPORTED = {"assigned": "Assigned", "available": "Available", **OUT_OF_SERVICE}
STATUSES = {**REPORTED, "off_shift": "Off shift", "expected": "Expected", "released": "Released"}
# The id of the place of every resource that is still expected.
EN_ROUTE = "en_route"
