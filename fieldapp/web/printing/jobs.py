"""Generating a file, here or in a subprocess.

A big file is generated in a subprocess at low priority, so that sync never waits for it.
"""

import json
import os
import subprocess
import sys
from collections.abc import Callable
from dataclasses import replace
from typing import IO, Any

from fieldapp.core import db
from fieldapp.core.access.actor import Actor
from fieldapp.core.config import Config
from fieldapp.core.incidents.models import Incident
from fieldapp.web.printing import binders, tables

# A function that takes the reader and keyword arguments, and returns sheets or rows. For a zip it
# also takes the output file, and writes to it. So that a subprocess can call it, it must be at the
# top level of its module, and its arguments must be JSON.
Source = Callable[..., Any]


def make(
    actor: Actor, kind: str, source: Source, arguments: dict[str, Any], out: IO[bytes]
) -> None:
    """Write a file in this process. `kind` is "pdf", "zip", "csv" or "xlsx"."""
    # Read one snapshot, so that entries that arrive meanwhile cannot make the file inconsistent.
    with db.reading():
        db.let_next_request_start()
        actor = replace(actor, incident=Incident.get_by_id(actor.incident.id), memo={})
        if kind == "pdf":
            binders.write(source(actor, **arguments), out)
        elif kind == "zip":
            source(actor, out, **arguments)
        else:
            write = tables.write_csv if kind == "csv" else tables.write_xlsx
            write(source(actor, **arguments), actor.incident.zone, out)


def start(
    config: Config,
    actor: Actor,
    kind: str,
    source: Source,
    arguments: dict[str, Any],
    out: IO[bytes],
) -> "subprocess.Popen[str]":
    """Start a subprocess that writes the file to `out`.

    For a package, its standard output has a line like "3 of 40" for each step.
    """
    job = [str(config.data), actor.member.id, kind, source.__module__, source.__name__, arguments]
    worker = [sys.executable, "-P", "-m", "fieldapp.ops.server.export_worker"]
    # Windows cannot pass on any descriptor but the standard three. Output and errors are in use, so
    # the worker is handed the file as descriptor 0, and writes to that.
    return subprocess.Popen(  # noqa: S603 - our own module, and its arguments are JSON
        [*worker, "0", json.dumps(job)],
        env=os.environ
        | {"PYTHONPATH": os.pathsep.join(sys.path), "DATABASE_URL": config.database_url},
        stdin=out,
        stdout=subprocess.PIPE,
        text=True,
        creationflags=getattr(subprocess, "BELOW_NORMAL_PRIORITY_CLASS", 0),
    )
