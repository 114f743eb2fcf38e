"""How a feature tells the app-wide tests what to expect of it.

Each feature has an `access.py` in its folder under tests/, which sets `ACCESS = Access(...)`.
Those files are found by name. The tests in tests/system/access then try every kind of entry,
route, list and desk form as every role, and fail for any that no file mentions.
"""

import inspect
from collections.abc import Callable
from dataclasses import KW_ONLY, dataclass, field
from functools import cache
from importlib import import_module
from pathlib import Path

from tests.support.roles import STAFF

TESTS = Path(__file__).parent.parent


@dataclass(frozen=True)
class Example:
    """A valid entry of one kind. Roles are explained in tests/support/roles.py."""

    fields: dict
    writers: set
    # Who finds it in the journal's feed, besides its author.
    readers: set = frozenset(STAFF)
    _: KW_ONLY
    # Set this to False if the fields hold no id from the incident. Otherwise the tests check that
    # the same entry is not applied on another incident.
    names_a_record: bool = True


@dataclass(frozen=True)
class DeskForm:
    editors: set
    readers: set = frozenset(STAFF)
    _: KW_ONLY
    # For each part that has editors of its own, by the part's kind of entry.
    part_editors: dict = field(default_factory=dict)
    # How many pages the official blank form has.
    pages: int = 1


@dataclass(frozen=True, kw_only=True)
class Access:
    """Everything is optional. `cast` is the sample incident of tests/support/cast.py."""

    # Given `cast`, adds any record that `kinds` or `arguments` needs and that it lacks.
    prepare: Callable = lambda cast: None
    # Given `cast`, returns an `Example` for each kind of entry.
    kinds: Callable = lambda cast: {}
    # The roles that may GET each endpoint.
    routes: dict = field(default_factory=dict)
    # Endpoints that have no GET. The feature's own tests must try who may post to them.
    post_only: set = frozenset()
    # Given `cast`, returns the values for each endpoint's address, as {endpoint: {name: value}}.
    # `incident_id` and `resource_id` are filled in already.
    arguments: Callable = lambda cast: {}
    # The roles that may download each list as CSV or xlsx.
    lists: dict = field(default_factory=dict)
    # A `DeskForm` for each form number.
    desk_forms: dict = field(default_factory=dict)

    # The rest is for tests/system/scale, which checks that no page makes more queries when its
    # list is longer. Paths follow /i/INCIDENT/. A crew's leader opens each of `phone_pages`, and
    # the planning chief each of `desk_pages`.
    phone_pages: tuple = ()
    desk_pages: tuple = ()
    # For pages that need an id or another reader. Given the `Sample` of tests/support/incident.py,
    # returns {label: (person, path)}.
    other_pages: Callable = lambda sample: {}
    # Endpoints of pages that the sample incident has no way to open.
    unmeasured: set = frozenset()
    # The limit for each page that may make more than the usual 24 queries, by a label like
    # "phone /log" or "desk /board".
    most_queries: dict = field(default_factory=dict)


@cache
def declared():
    """The `ACCESS` of every feature."""
    paths = sorted(set(TESTS.rglob("access.py")) - {Path(__file__)})
    modules = (".".join(path.relative_to(TESTS.parent).with_suffix("").parts) for path in paths)
    return [import_module(name).ACCESS for name in modules]


def merged(name, *arguments):
    """One field of every feature's `Access`, as one dictionary. A function gets `arguments`."""
    found = {}
    for feature in declared():
        rows = getattr(feature, name)
        rows = rows(*arguments) if arguments else rows
        rows = rows if isinstance(rows, dict) else dict.fromkeys(rows)
        assert not found.keys() & rows, f"Two access.py files give {found.keys() & rows} in {name}"
        found |= rows
    return found


def assert_complete(listed, existing, how):
    """Fail unless the access.py files list exactly what exists, and say which file to change.

    `existing` maps each name to the function that implements it, or to None if that says nothing
    of its feature. `how` says what to add, and has {name} in it.
    """
    faults = [
        f"In {_file_for(existing[name])}, {how.format(name=name)}."
        for name in sorted(existing.keys() - listed)
    ]
    faults += [
        f'An access.py under tests/ lists "{name}", which the app does not have.'
        for name in sorted(set(listed) - existing.keys())
    ]
    assert not faults, "\n".join([*faults, "tests/support/access.py explains these files."])


def _file_for(function):
    if function is None:
        return "the access.py of its feature under tests/"
    folders = inspect.unwrap(function).__module__.split(".")[1:-1]
    return "/".join(["tests", *folders, "access.py"])
