"""The low-priority process that makes one big export. `web.printing.jobs` starts it."""

import json
import os
import sys
from importlib import import_module
from pathlib import Path

from fieldapp.core.access.actor import Actor
from fieldapp.core.access.models import Member
from fieldapp.core.config import Config
from fieldapp.ops.backups import upgrade
from fieldapp.web import features
from fieldapp.web.printing import jobs


def main(descriptor: str, job: str) -> None:
    """Run the job, given as JSON, and write its result to the inherited file descriptor."""
    # On Windows, `jobs.start` sets the priority.
    if sys.platform != "win32":
        os.nice(10)
    data, member, kind, module, name, given = json.loads(job)
    features.load()
    upgrade.open_data(Config(Path(data)))
    if kind == "zip":
        # If the server has exited, printing to its pipe fails, which ends the job.
        given["report"] = lambda done, total: print(f"{done} of {total}", flush=True)
    with os.fdopen(int(descriptor), "wb") as out:
        actor = Actor.for_member(Member.get_by_id(member))
        jobs.make(actor, kind, getattr(import_module(module), name), given, out)


if __name__ == "__main__":
    main(*sys.argv[1:])
