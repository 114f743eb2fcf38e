"""What waits for a reader: the rows of Home, and the counts on the tabs.

A feature lists a function that finds its own under `todos` in its `feature.py`.
"""

from collections import Counter
from collections.abc import Iterable
from dataclasses import KW_ONLY, dataclass
from enum import IntEnum, auto
from typing import NamedTuple

from fieldapp.forms import Undo, Values
from fieldapp.web.switches import Switch

# A phone follows at most this many of one sort of thing. Any more are only counted.
MOST_FOLLOWED = 30


class Urgency(IntEnum):
    """The order of Home's rows, from the top."""

    ROLL_CALL = auto()
    OWN_CHECK_OUT = auto()
    OWN_LOG = auto()
    OWN_RATING = auto()
    MY_PEOPLE = auto()
    POSITION = auto()
    MESSAGES = auto()
    ARRIVALS = auto()
    DESK = auto()
    SIGN_OFF = auto()
    TIP = auto()


class Tap(NamedTuple):
    """A button that saves an entry at once."""

    kind: str
    label: str
    values: Values
    # It takes the place of the form's own.
    undo: Undo | None = None


@dataclass(frozen=True)
class Todo:
    """One thing that waits for the reader. Its row leads to `url`, or else has `taps`."""

    # Todos with one key are states of one thing. Only the first that is switched on counts.
    key: str
    urgency: Urgency
    # With no title it is counted, but has no row.
    title: str = ""
    detail: str = ""
    _: KW_ONLY
    # A name from templates/web/parts/icons.html.
    icon: str = ""
    url: str = ""
    taps: tuple[Tap, ...] = ()
    # It applies only while all of these are on.
    when: tuple[Switch, ...] = ()
    # How much it adds to the count on the Home tab. 0 is for a row that only informs.
    weight: int = 1
    # The endpoint of the page whose tab and menu item also count it.
    page: str = ""
    # Whether its row stands for all that `page` counts. It shows that number, and hides at zero.
    sums_up: bool = False

    @property
    def is_on(self) -> bool:
        return all(switch.is_on for switch in self.when)


def showing(todos: Iterable[Todo]) -> list[Todo]:
    """Return those that apply now, on a phone where nothing is waiting."""
    first: dict[str, Todo] = {}
    for todo in todos:
        if todo.is_on:
            first.setdefault(todo.key, todo)
    return list(first.values())


def count_by_page(todos: Iterable[Todo], home: str) -> Counter[str]:
    """Return the count for each page's endpoint. The endpoint `home` counts them all."""
    counts = Counter[str]()
    for todo in showing(todos):
        counts.update({home: todo.weight, todo.page: todo.weight})
    return counts
