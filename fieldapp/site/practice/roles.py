"""The roles that someone can try on the practice incident, and the links that sign them in."""

from dataclasses import dataclass

from flask import session

from fieldapp.core import codes
from fieldapp.core.access import sessions

INCIDENT = "practice"
# The key of the link that lets a browser switch roles without being an administrator.
OWNER = "owner"


@dataclass(frozen=True)
class Role:
    key: str
    title: str
    try_this: str

    @property
    def member_id(self) -> str:
        return member_id(self.key)


ROLES = (
    Role("strike_team", "Strike team leader", "Log a line, then sign the period’s log."),
    Role("recorder", "Check-in Recorder", "Confirm the bus and the helicopter that just arrived."),
    Role("resources", "Resources Unit Leader", "Move cards on the board, and form a task force."),
    Role("supervisor", "Division Supervisor", "Read your people’s logs, and rate one of them."),
    Role("crew", "Crew leader", "Read your rating and sign that it was discussed."),
    Role("dozer", "Dozer operator", "You are half signed out. See where to go next."),
    Role(
        "ground_support",
        "Ground Support Unit Leader",
        "Record the dozer’s repair, then sign it off.",
    ),
    Role("time", "Time Unit Leader", "Sign the dozer off in two taps."),
    Role("supply", "Supply Unit Leader", "Start a check-out as Demob, then sign it here."),
    Role("demob", "Demobilization Unit Leader", "Release the dozer once every unit has signed."),
    Role(
        "documentation", "Documentation Unit Leader", "See which logs are in, and make the package."
    ),
    Role("operations_chief", "Operations Section Chief", "Approve the crew’s resource request."),
    Role("communications", "Communications Unit Leader", "Keep the radio log, and pick channels."),
    Role("medical", "Medical Unit Leader", "Add a hospital to the medical plan."),
    Role("safety", "Safety Officer", "Write the next period’s safety message."),
    Role("finance_chief", "Finance Section Chief", "Sign a resource request."),
    Role("planning_chief", "Planning Section Chief", "Copy the plan into the next period."),
    Role("incident_commander", "Incident Commander", "Read the check, and publish the next plan."),
)


def member_id(key: str) -> str:
    return f"{INCIDENT}-{key}"


def code(key: str) -> str:
    return codes.derive("practice", key, length=16)


def link(key: str) -> str:
    """Return the path that signs a browser in as a role.

    Unlike every other sign-in link it can be reused, because it only ever opens sample data.
    """
    return f"/practice/{key}/{code(key)}"


def owns_practice() -> bool:
    """Return whether this browser may switch roles."""
    return bool(sessions.current_administrator() or session.get("owns_practice"))
