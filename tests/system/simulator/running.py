"""`make simulate`. A failure is shrunk, and told as a story with the command that replays it."""

import argparse
import itertools
import os
import subprocess
import sys
import tempfile
import time
from collections import Counter
from contextlib import contextmanager
from multiprocessing import get_context
from pathlib import Path

from tests.system.simulator import stories
from tests.system.simulator.stage import Stage

_stage = None


@contextmanager
def _folder():
    """A temporary folder, in memory if possible, since each commit waits for the disk."""
    memory = Path("/dev/shm")  # noqa: S108 - the folder in it is made safely
    with tempfile.TemporaryDirectory(dir=memory if memory.is_dir() else None) as made:
        yield Path(made)


def _start(folder):
    global _stage
    _stage = Stage(Path(tempfile.mkdtemp(dir=folder)))


def _try(seed):
    play, broken = stories.play_out(_stage, seed, stories.story(seed))
    return seed, play.done + Counter(entries=play.saved), broken and broken.args


def _shrink(seed, promise):
    steps = stories.shrunk(_stage, seed, stories.story(seed), promise)
    play, broken = stories.play_out(_stage, seed, steps)
    refused = [
        f"Refused: {why}" for phone in play.phones.values() for why in phone.refused.values()
    ]
    return [
        *(f"{n}. {words}" for n, words in enumerate(play.told, 1)),
        *refused,
        f"Then: {broken.args[1]}",
    ]


def _commit():
    asked = ["git", "describe", "--always", "--dirty"]
    return subprocess.run(asked, capture_output=True, text=True).stdout.strip() or "this tree"


def in_a_process(tree, *options):
    """Run the simulator with a fixed hash seed, so that sets have the same order in every run."""
    command = [sys.executable, "-m", "tests.system.simulator", *options]
    fixed = os.environ | {"PYTHONHASHSEED": "0"}
    return subprocess.run(command, cwd=tree, env=fixed, capture_output=True, text=True)


def main():
    parser = argparse.ArgumentParser(prog="make simulate ARGS=", description=__doc__)
    parser.add_argument("--seed", type=int, default=0, help="the first story")
    parser.add_argument("--stories", type=int, help="how many; by default, until the time is up")
    parser.add_argument(
        "--minutes", type=float, help="how long; by default 5, unless --stories is given"
    )
    parser.add_argument("--failures", type=int, default=1, help="stop after this many")
    parser.add_argument("--no-shrinking", action="store_true")
    given = parser.parse_args()
    minutes = given.minutes or (float("inf") if given.stories else 5)
    seeds = itertools.islice(itertools.count(given.seed), given.stories)
    ends, done, failed, played = time.monotonic() + 60 * minutes, Counter(), [], 0
    workers = min(os.cpu_count() or 1, given.stories or 64)
    with _folder() as folder, get_context("spawn").Pool(workers, _start, [folder]) as pool:
        while len(failed) < given.failures and time.monotonic() < ends:
            if not (some := list(itertools.islice(seeds, 10 * workers))):
                break
            for seed, steps, broken in pool.imap(_try, some):
                played, done = played + 1, done + steps
                if broken:
                    failed.append((seed, broken[0]))
                    done["broken"] += 1
                    print(f"Story {seed} breaks “{broken[0]}”: {broken[1]}", flush=True)
        failed = [] if given.no_shrinking else failed[: given.failures]
        for (seed, promise), told in zip(failed, pool.starmap(_shrink, failed, 1), strict=True):
            print(f"\nStory {seed}, shrunk, breaks “{promise}”:", *told, sep="\n  ")
            print(f'At {_commit()}, replay it with: make simulate ARGS="--seed {seed} --stories 1"')
    print(f"{played} stories:", ", ".join(f"{n} {name}" for name, n in done.most_common()))
    return done["broken"]
