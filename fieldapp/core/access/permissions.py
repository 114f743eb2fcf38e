"""The one table of what each granted position may do."""

import re
from dataclasses import dataclass
from enum import Enum, auto


class Can(Enum):
    """The abilities that a position can have."""

    RECORD = auto()  # run check-in: confirm, correct, merge, turn away, print posters
    TRACK = auto()  # run the board: move any card, add places, form teams
    KEEP_TIME = auto()  # enter and strike anyone's shifts
    INSPECT = auto()  # keep the vehicle inventory, and inspect vehicles
    APPROVE_RELEASES = auto()
    DEMOBILIZE = auto()  # start, change and release check-outs; sign on a unit's behalf
    DOCUMENT = auto()  # read every activity log
    SUPERVISE = auto()  # take on resources that have no supervisor
    REVIEW = auto()  # see phones' health, and entries that were refused, held or late
    MANAGE = auto()  # the incident's settings, positions and phones
    READ_RATINGS = auto()


@dataclass(frozen=True)
class Position:
    title: str
    code: str
    abilities: tuple[Can, ...] = ()


_ALL_ABILITIES = tuple(Can)
_SUPERVISOR = (Can.SUPERVISE,)
_SECTION_CHIEF = (Can.SUPERVISE, Can.APPROVE_RELEASES)
_RESOURCES_UNIT = (Can.RECORD, Can.TRACK, Can.KEEP_TIME, Can.REVIEW)

POSITIONS = {
    "incident_commander": Position("Incident Commander", "IC", _ALL_ABILITIES),
    "planning_chief": Position("Planning Section Chief", "PSC", _ALL_ABILITIES),
    "recorder": Position("Check-in Recorder", "SCKN", _RESOURCES_UNIT),
    "resources": Position("Resources Unit Leader", "RESL", _RESOURCES_UNIT),
    "demob": Position("Demobilization Unit Leader", "DMOB", (Can.DEMOBILIZE, Can.REVIEW)),
    "documentation": Position("Documentation Unit Leader", "DOCL", (Can.DOCUMENT, Can.REVIEW)),
    "supervisor": Position("Division or Group Supervisor", "DIVS", _SUPERVISOR),
    "supply": Position("Supply Unit Leader", "SPUL"),
    "communications": Position("Communications Unit Leader", "COML"),
    "facilities": Position("Facilities Unit Leader", "FACL"),
    "ground_support": Position("Ground Support Unit Leader", "GSUL", (Can.INSPECT,)),
    "security": Position("Security Manager", "SECM"),
    "time": Position("Time Unit Leader", "TIME", (Can.KEEP_TIME,)),
    "operations_chief": Position("Operations Section Chief", "OSC", (*_SECTION_CHIEF, Can.TRACK)),
    "logistics_chief": Position("Logistics Section Chief", "LSC", (*_SECTION_CHIEF, Can.INSPECT)),
    "finance_chief": Position(
        "Finance/Administration Section Chief", "FSC", (*_SECTION_CHIEF, Can.KEEP_TIME)
    ),
    "branch_director": Position("Branch Director", "OPBD", _SUPERVISOR),
    "air_operations": Position("Air Operations Branch Director", "AOBD", _SUPERVISOR),
    "staging": Position("Staging Area Manager", "STAM", (Can.RECORD, Can.TRACK, Can.SUPERVISE)),
    "safety": Position("Safety Officer", "SOF"),
    "information": Position("Public Information Officer", "PIO"),
    "liaison": Position("Liaison Officer", "LOFR"),
    "agency_representative": Position("Agency Representative", "AREP"),
    "situation": Position("Situation Unit Leader", "SITL"),
    "medical": Position("Medical Unit Leader", "MEDL"),
    "food": Position("Food Unit Leader", "FDUL"),
    "support_director": Position("Support Branch Director", "SUBD"),
    "service_director": Position("Service Branch Director", "SVBD"),
    "procurement": Position("Procurement Unit Leader", "PROC"),
    "claims": Position("Compensation/Claims Unit Leader", "COMP"),
    "cost": Position("Cost Unit Leader", "COST"),
    "specialist": Position("Technical Specialist", "THSP"),
    "radio_operator": Position("Radio Operator", "RADO"),
}
# Either of these can run the whole incident, and grant positions.
CHIEFS = ("incident_commander", "planning_chief")
RANKS = {"deputy": "Deputy", "trainee": "Trainee"}
TITLES = {key: position.title for key, position in POSITIONS.items()}

# This position is never granted. The server's administrator uses it to set an incident up.
ADMINISTRATOR = "administrator"
# The title of the member that a kiosk acts as. That member is not a person.
KIOSK = "Kiosk"
# The name of the member that a program's token acts as. It has a position but is not a person.
PROGRAM = "Command line"
_WITH_ADMINISTRATOR = {**POSITIONS, ADMINISTRATOR: Position("Administrator", "", (Can.MANAGE,))}


def allows(positions: frozenset[str], ability: Can) -> bool:
    return any(ability in _WITH_ADMINISTRATOR[key].abilities for key in positions)


def titles(positions: frozenset[str]) -> list[str]:
    return [position.title for key, position in _WITH_ADMINISTRATOR.items() if key in positions]


def self_reported(typed: str) -> str:
    """Return a job typed at check-in as it shows beside a name.

    The result is empty if the job could be mistaken for a granted position.
    """
    return f"{typed} (self-reported)" if typed and not names_a_position(typed) else ""


def names_a_position(typed: str) -> bool:
    """Return whether a job typed at check-in reads as a position that has to be granted."""
    words = re.findall(r"[a-z]+", typed.lower())
    joined = "".join(words)
    return any(
        each.code.lower() in words or re.sub("[^a-z]", "", each.title.lower()) in joined
        for each in POSITIONS.values()
    ) or not {"commander", "command", "ict", "chief"}.isdisjoint(words)
