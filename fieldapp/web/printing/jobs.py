"""Making a file. A big one is made by another process, at low priority, so sync never waits."""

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

# A module-level function that takes the reader and JSON arguments, and gives sheets or rows.
Source = Callable[..., Any]


def make(actor: Actor, kind: str, source: Source, given: dict[str, Any], out: IO[bytes]) -> None:
    # One snapshot, so that what arrives meanwhile cannot leave the file at odds with itself.
    with db.reading():
        db.step_aside()
        actor = replace(actor, incident=Incident.get_by_id(actor.incident.id), memo={})
        if kind == "pdf":
            binders.write(source(actor, **given), out)
        elif kind == "zip":
            source(actor, out, **given)
        else:
            write = tables.write_csv if kind == "csv" else tables.write_xlsx
            write(source(actor, **given), actor.incident.zone, out)


def start(
    config: Config, actor: Actor, kind: str, source: Source, given: dict[str, Any], out: IO[bytes]
) -> "subprocess.Popen[str]":
    """Its standard output has a line, "done of total", for each step of a package."""
    job = [str(config.data), actor.member.id, kind, source.__module__, source.__name__, given]
    worker = [sys.executable, "-P", "-m", "fieldapp.ops.server.export_worker"]
    return subprocess.Popen(  # noqa: S603 - our own module, and its arguments are JSON
        [*worker, str(out.fileno()), json.dumps(job)],
        env=os.environ
        | {"PYTHONPATH": os.pathsep.join(sys.path), "DATABASE_URL": config.database_url},
        pass_fds=[out.fileno()],
        stdout=subprocess.PIPE,
        text=True,
    )
