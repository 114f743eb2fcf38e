"""How a feature registers itself: with a `Feature` in the `feature.py` of its own folder.

No list names the features. `load` imports every module of the package, so a kind of entry or a
desk form is registered by being defined, and it collects the `FEATURE` of each `feature.py`.
"""

from collections.abc import Callable, Iterable
from dataclasses import KW_ONLY, dataclass
from functools import cache
from importlib import import_module
from pkgutil import walk_packages

from flask import Blueprint, url_for

from fieldapp.core.access.actor import Actor, Check
from fieldapp.core.config import PACKAGE
from fieldapp.web.printing.printed_forms import PrintedForm
from fieldapp.web.printing.tables import Table
from fieldapp.web.todos import Todo

# The folders that can hold features and kinds of entry.
_LAYERS = ("journal", "resources", "web", "desk", "setup", "field", "tracking", "sections", "site")
# Whatever gives no `order` of its own comes after everything that does.
_LAST = 10_000


@dataclass(frozen=True)
class Page:
    """A page that is listed under More, is in the bottom bar, or is kept for offline use."""

    endpoint: str
    shown_to: Check
    _: KW_ONLY
    # The heading that it is listed under on the More page, which is a key of `GROUPS` in
    # site/home/menu.py. With none, it is not listed there.
    group: str = ""
    label: str = ""
    # The official name that follows the label, like "ICS 214".
    form: str = ""
    # A name from templates/web/parts/icons.html.
    icon: str = ""
    # Pages are listed, and fetched for offline use, from the lowest number to the highest.
    order: int = _LAST
    # Its label in the bottom bar. Between Log and More, the bar shows the two of a reader's tabs
    # that rank lowest. Give a tab by position only, so that the bar stays put as a stay goes on.
    tab: str = ""
    tab_rank: int = 0
    # Whether phones keep it, so that it opens with no signal.
    offline: bool = False
    # Whether a small incident lists it too. There the others are folded away.
    small: bool = False
    # The number of the desk form that it shows, if its address needs one.
    number: str | None = None
    # Gives the few words beside it under More, like "2 to review", or an empty string. A page that
    # a `Todo` names gets a count without this.
    badge: Callable[[Actor], str] | None = None

    @property
    def url(self) -> str:
        return url_for(self.endpoint, number=self.number)


@dataclass(frozen=True, kw_only=True)
class Feature:
    """What a feature adds to the app, beyond its kinds of entry and its desk forms."""

    routes: tuple[Blueprint, ...] = ()
    pages: tuple[Page, ...] = ()
    # Finds what waits for a reader. It runs for every page, so it has to be quick.
    todos: Callable[[Actor], Iterable[Todo]] = lambda _actor: ()
    # Finds further rows for Home. It runs only there, and no tab counts them.
    reminders: Callable[[Actor], Iterable[Todo]] = lambda _actor: ()
    # Each of these gets a blank to print, and a folder in the incident package.
    printed_forms: tuple[PrintedForm, ...] = ()
    # Each of these can be downloaded as CSV and xlsx, and is in the incident package.
    tables: tuple[Table, ...] = ()
    # The Documentation page lists the features' tables from the lowest number to the highest.
    tables_order: int = _LAST


def count_badge(count: Callable[[Actor], int], words: str) -> Callable[[Actor], str]:
    """Make a `Page.badge` that shows a count and some words, unless the count is zero."""
    return lambda actor: f"{number} {words}" if (number := count(actor)) else ""


@cache
def load() -> tuple[Feature, ...]:
    """Import every feature, and return what each one registers."""
    found = (walk_packages([str(PACKAGE / layer)], f"fieldapp.{layer}.") for layer in _LAYERS)
    modules = [import_module(each.name) for layer in found for each in layer]
    return tuple(each.FEATURE for each in modules if each.__name__.endswith(".feature"))
