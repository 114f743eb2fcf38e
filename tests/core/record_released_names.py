"""Prints released_names.json: a release's modules, and the signatures of what its docs name.

Run it with a checkout of that release as the working directory, and with PYTHONPATH set to it.
"""

import inspect
import json
from pathlib import Path
from pkgutil import resolve_name

DOCUMENTED = [
    "app:create_app",
    "config:Config",
    "db:Remembered",
    "db:load_related",
    "db:prepared",
    "db:release_connection",
    "db:stored",
    "db:writing",
    "desk.definitions:Definition",
    "desk.definitions:Signer",
    "desk.desks:Desk",
    "desk.desks:lasting",
    "desk.drafts:Draft",
    "desk.editing:define",
    "desk.models:Document",
    "desk.models:Written",
    "desk.parts:Block",
    "desk.parts:Blocks",
    "desk.parts:Table",
    "forms:Count",
    "forms:EntryForm",
    "forms:LongText",
    "forms:Text",
    "journal:News",
    "journal:Premature",
    "journal:Refused",
    "journal:kind",
    "journal.apply:apply",
    "journal.context:Context",
    "journal.context:Context.after",
    "journal.context:Context.prevails",
    "journal.context:Context.recall",
    "journal.context:Context.require",
    "planning.models:Plan",
    "printing.sheets:Sheet",
    "printing.sheets:Sheet.short",
    "printing.tables:Table",
]


def parameters(thing):
    try:
        return list(inspect.signature(thing).parameters)
    except (TypeError, ValueError):
        return []


def members(thing):
    """The public members that fieldapp's own classes define."""
    ours = [each for each in getattr(thing, "__mro__", ()) if "fieldapp" in each.__module__]
    return sorted({name for each in ours for name in vars(each) if not name.startswith("_")})


if __name__ == "__main__":
    paths = (path.with_suffix("") for path in sorted(Path("fieldapp").rglob("*.py")))
    modules = [".".join(path.parts).removesuffix(".__init__") for path in paths]
    things = {name: resolve_name(f"fieldapp.{name}") for name in DOCUMENTED}
    names = {k: {"parameters": parameters(it), "members": members(it)} for k, it in things.items()}
    print(json.dumps({"modules": modules, "names": names}))
