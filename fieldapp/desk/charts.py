"""Building an organization chart from a table whose rows each name the row they come `under`."""

from collections.abc import Iterator
from dataclasses import dataclass, field

from fieldapp.desk.parts import Row

# The key of the row at the top of the chart.
TOP = "command"
# These rows always head a column, as does any other row under the top that has rows below it. The
# remaining rows under the top are the command staff.
SECTIONS = ("operations", "planning", "logistics", "finance")


@dataclass
class Box:
    key: str
    position: str
    name: str
    below: list["Box"] = field(default_factory=list)

    def outline(self, depth: int = 0) -> Iterator[tuple[int, "Box"]]:
        """Yield every box below this one with its depth, each before its own subordinates."""
        for box in self.below:
            yield depth, box
            yield from box.outline(depth + 1)


@dataclass
class Chart:
    top: Box
    staff: list[Box]
    sections: list[Box]


def build_chart(rows: list[Row]) -> Chart:
    """Arrange rows as a chart.

    A box goes directly under the top if its superior is missing, or if it would be under itself.
    """
    boxes = {row["key"]: Box(row["key"], row["position"], row["name"]) for row in rows}
    top = boxes.pop(TOP, None) or Box(TOP, "Incident Commander", "")
    for row in (each for each in rows if each["key"] != TOP):
        box, above = boxes[row["key"]], boxes.get(row["under"], top)
        circular = above is box or any(each is above for _, each in box.outline())
        (top if circular else above).below.append(box)
    sections = [box for box in top.below if box.key in SECTIONS or box.below]
    return Chart(top, [box for box in top.below if all(box is not s for s in sections)], sections)
