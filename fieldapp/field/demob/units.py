"""The rows of block 6."""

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
    # The position that signs it. With none, Demob signs on its behalf.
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
# Ticked on a new incident, until its Demob leader chooses otherwise.
USUAL = ("supply", "communications", "ground_support", "time", "documentation")


def of_section(section: str) -> list[Unit]:
    return [unit for unit in STANDARD.values() if unit.section == section]
