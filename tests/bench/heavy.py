"""The costliest input that the limits allow: pictures, a workbook, check-ins and an import."""

import io
import os
import re
import signal
import subprocess
import threading
import time
from contextlib import contextmanager, suppress

from PIL import Image
from werkzeug.datastructures import FileStorage
from werkzeug.test import encode_multipart

from tests.bench.timing import peak_memory, spread, timed
from tests.support import heavy
from tests.support.people import entry

MOST_MB, MOST_SECONDS = 2000, 200
PICTURES = (
    ("JPEG", "RGB", (38_000, 4100), {}),
    ("PNG", "RGBA", (7000, 7000), {}),
    ("JPEG", "RGB", (12_000, 12_000), {"progressive": True}),
    ("JPEG", "RGB", (5590, 5590), {"progressive": True, "subsampling": 0}),
    ("WEBP", "RGBA", (4470, 4470), {"lossless": True, "method": 0}),
)
LISTS = ("arrivals", "check-ins", "board", "lists/resources.xlsx")


def run(server):
    for part in (pictures, workbook, check_ins, big_import):
        part(server)


@contextmanager
def measured(server, label):
    """Print the block's time and the server's peak memory. Kill the server if either runs away."""
    done, began, pid = threading.Event(), time.monotonic(), server.process.pid
    server.client.timeout = MOST_SECONDS + 10

    def enforce():
        while not done.wait(0.1):
            if peak() > MOST_MB or time.monotonic() - began > MOST_SECONDS:
                label.append("STOPPED at the cap")
                return os.killpg(pid, signal.SIGKILL)
        return None

    with peak_memory(pid) as peak:
        threading.Thread(target=enforce, daemon=True).start()
        try:
            with suppress(ConnectionError):
                yield
        finally:
            done.set()
    print(f"{', '.join(label)}: {time.monotonic() - began:.2f} s, {peak()} MB", flush=True)


def fresh_camp(server):
    server.stop()
    camp = server.camp()
    server.start()
    return camp


def post(person, path, token, data=None):
    file = {"file": FileStorage(io.BytesIO(data), "file")} if data else {}
    boundary, body = encode_multipart({"_token": token, **file})
    headers = {**person.headers, "Content-Type": f"multipart/form-data; boundary={boundary}"}
    path = path if path.startswith("/") else f"/i/{person.incident}/{path}"
    return person.client.post(path, data=body, headers=headers)


def pictures(server, cases=PICTURES):
    for kind, mode, size, options in cases:
        made = io.BytesIO()
        Image.new(mode, size, "teal").save(made, kind, **options)
        chief = fresh_camp(server).chief
        label, token = [f"A {kind} of {size[0]:,} by {size[1]:,}", *options], chief.form_token()
        with measured(server, label):
            status = post(chief, "forms/202/attach", token, made.getvalue()).status_code
            label.append({303: "attached", 422: "refused"}[status])


def workbook(server):
    chief = fresh_camp(server).chief
    # The first of these warms the server up.
    for count in (0, 0, 5000):
        preview = post(chief, "import", chief.form_token(), heavy.workbook_with_blanks(count))
        with measured(server, [f"Preview of an xlsx with {count:,} empty formatted cells"]):
            assert "1 resource: 1 new" in chief.reads(preview.headers["Location"])


def check_ins(server):
    for shape in (heavy.long_names, heavy.every_field):
        for text in (heavy.prose, heavy.one_word):
            check_in(server, f"{shape.__name__}, {text.__name__}", shape(text))


def check_in(server, name, fields):
    camp = fresh_camp(server)
    camp.arrival(**fields)
    for path in LISTS:
        camp.chief.fetch(path)
        label = [name, path]
        with measured(server, label):
            label.append(f"{len(camp.chief.fetch(path)) // 1000:,} KB")
    with measured(server, [name, "211"]):
        camp.chief.fetch("check-ins/211.pdf")
    server.stop()
    server.process = subprocess.Popen(
        [*server.command, "export", camp.id, server.folder / f"{camp.id}.zip"],
        env=server.environment,
        cwd=server.folder,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
        start_new_session=True,
    )
    with measured(server, [name, "export"]):
        assert server.process.wait() in {0, -signal.SIGKILL}


def big_import(server, rows=50_000):
    camp = fresh_camp(server)
    chief, person, done = camp.chief, camp.member("Sam Sample"), threading.Event()
    token, waits, statuses, steps = chief.form_token(), [], [], set()
    preview = post(chief, "import", token, heavy.roster(rows)).headers["Location"]

    def sync():
        statuses.append(person.sync([entry("log", {"text": "Briefing"})]).status_code)

    def keep_syncing():
        while not done.wait(0.5):
            waits.append(timed(sync))

    phone = threading.Thread(target=keep_syncing)
    phone.start()
    with measured(server, [f"Import of {rows:,} rows from the page"]):
        progress = post(chief, preview, token).headers["Location"]
        while progress and "<h1>Importing" in (page := chief.html(progress)):
            steps.update(re.findall(r"Importing: ([\d,]+) of", page))
            time.sleep(1)
    done.set()
    phone.join()
    assert f"Sam {rows - 1}" in chief.reads(f"check-ins?q=Sam+{rows - 1}")
    print(f"Syncs meanwhile: {spread(waits)}, and {statuses.count(503)} were told to come back")
    print(f"The desk saw {len(steps)} different counts of progress")
