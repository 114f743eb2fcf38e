"""The units that can sign off a check-out, which are the rows of the 221's block 6."""

from dataclasses import dataclass

SECTIONS = {
    "logistics": "Logistics",
    "finance": "Finance/Administration",
    "other": "Other",
    "planning": "Planning",
}


@dataclass(frozen=True)
class Unit:
    key: str
    title: str
    section: str
    # The position that signs for the unit. If it is empty, Demob signs on the unit's behalf.
    position: str
    where: str = ""


def _standard(key: str, title: str, section: str) -> tuple[str, Unit]:
    return key, Unit(key, title, section, position=key)


STANDARD = dict(
    [
        _standard("supply", "Supply Unit", "logistics"),
        _standard("communications", "Communications Unit", "logistics"),
        _standard("facilities", "Facilities Unit", "logistics"),
        _standard("ground_support", "Ground Support Unit", "logistics"),
        _standard("security", "Security Manager", "logistics"),
        _standard("time", "Time Unit", "finance"),
        _standard("documentation", "Documentation Leader", "planning"),
    ]
)
# Whoever supervises the resource signs this row, whatever their position. The official form has no
# line for it, so it goes among the other units.
SUPERVISOR = Unit("supervisor", "Supervisor", "other", position="")
# The units that Demob can tick.
CHOICES = {SUPERVISOR.key: SUPERVISOR, **STANDARD}
# The units that are ticked on a new incident, until Demob chooses others.
USUAL = ("supply", "communications", "ground_support", "time", "documentation")


def units_in_section(section: str) -> list[Unit]:
    return [unit for unit in STANDARD.values() if unit.section == section]
