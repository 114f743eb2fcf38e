"""Takes out the guard behind each fault test, to show that the test then fails.

This file is not collected with the others. `make test-guards` runs it, and needs Node.
"""

import os
import re
import subprocess
import sys

import pytest

from tests.support.server import ROOT, altered_copy

API, APPLY = "fieldapp/web/api/views.py", "fieldapp/journal/apply.py"
SYNC, SYNC_API, STORE = (f"static/js/{name}.js" for name in ("sync", "sync-api", "store"))
WORKER, KEEPING = "static/sw.js", "static/js/keeping.js"
ROUND = "  syncState.reply = syncState.trouble = undefined;"
NOT_GET = 'if (request.method !== "GET"'
THROUGH_THE_WORKER = 'if (request.method === "POST") return event.respondWith(fetch(request));'
RELOAD_ON_UPDATE = (
    'if (!import.meta.url.includes(response.headers.get("Fieldapp-Version"))) location.reload();'
)
ANSWER_BEFORE_COMMIT = (
    "from fieldapp.journal.apply import apply; "
    "applied = apply(actor, envelopes) if len(envelopes) < 3 else "
    "[__import__('threading').Timer(0.5, apply, (actor, envelopes)).start()] and "
    "[Receipt(each.id, 'applied') for each in envelopes]"
)
NEW_ID = '"id": Envelope("", {}).id if envelope.kind == "log" else envelope.id,'
NO_REPEATS = (APPLY, '"id": envelope.id,', NEW_ID)
SENT_ON_ANY_ANSWER = (
    SYNC_API,
    "    throw new NoReply(response.status,",
    "    return { epoch, seq: 1e6, receipts: batch.map(({ id }) => ({ id, status: 'applied' })) };"
    "    throw new NoReply(response.status,",
)
# The start of a test's name, and the changes that take its guard out.
GUARDS = {
    "01": [
        (
            "fieldapp/core/access/devices.py",
            "codes.derive('token', body)",
            "codes.derive('token', body, str(clock.now().date()))",
        )
    ],
    "02_with": [
        ("static/js/htmx-extension.js", "WITHDRAWN = [403,", "WITHDRAWN = [401, 403,"),
        (WORKER, "WITHDRAWN = [403,", "WITHDRAWN = [401, 403,"),
    ],
    "02_a": [("fieldapp/core/access/guards.py", "g.revoked = Actor.for_device(device)", "pass")],
    "03 and empty": [SENT_ON_ANY_ANSWER],
    "03 and another": [(SYNC_API, "(each) => each?.id === entry.id", "() => true")],
    "04_errors": [
        (
            STORE,
            "database.getAll(STORE))",
            "database.getAll(STORE)).then((all) => "
            "all.filter((each) => Date.now() - Date.parse(each.made_at) < 6e8))",
        )
    ],
    "04_a": [(SYNC_API, "setTimeout(() => controller.abort(), ", "setTimeout(() => {}, ")],
    "05_a": [NO_REPEATS],
    "05_one": [NO_REPEATS],
    "06": [NO_REPEATS],
    "07": [(APPLY, "except Exception:", "except MemoryError:")],
    "07_bad": [(SYNC, "error.status === 413", "false")],
    "08": [("static/js/saving.js", "...drafts.obsoleteAnswers(form), ", "")],
    "09_a_cut and 0.9": [(WORKER, NOT_GET, f"{THROUGH_THE_WORKER} {NOT_GET}")],
    "09_a_plain": [("fieldapp/web/entries/views.py", "(request.content_length or 0)", "0")],
    "10": [(SYNC, "journalShrank || entry.epoch !== reply.epoch", "false")],
    "10_phones": [(SYNC_API, "stamps: true", "stamps: false")],
    "11_it": [(SYNC, ROUND, f"{ROUND} if (!navigator.onLine) return;")],
    "11_pages": [(WORKER, "return cached;", ";"), (WORKER, ", sleep(NETWORK_WAIT_MS)]", "]")],
    "12": [(SYNC, "timer = setTimeout(send, delay)", "timer = 0")],
    "13": [(STORE, "Promise.all(writes), done]", "Promise.all(writes), void done.catch(() => 0)]")],
    "14": [(STORE, "    connection = connect();\n", "")],
    "15": [("fieldapp/site/home/views_install.py", "if len(running) == 1:", "if False:")],
    "16": [
        (
            "static/js/offline.js",
            '{\n    renderReadiness("unsupported");',
            '{\n    renderReadiness("ready");',
        )
    ],
    "17": [
        ("static/js/htmx-extension.js", "  if (cutOff) {", f"{RELOAD_ON_UPDATE} if (cutOff) {{")
    ],
    "18": [(WORKER, "await Promise.all(shared.filter", "await Promise.allSettled(shared.filter")],
    "19 and fragment": [
        (KEEPING, '!html.startsWith("<!doctype html>") || !html.endsWith', "!String")
    ],
    "19 and error": [
        (KEEPING, "response.status !== 200 || response.redirected", "response.redirected")
    ],
    "20": [("static/js/session.js", "await caches.delete(name);", ";")],
    "21 and 1970": [("fieldapp/journal/models.py", "not plausible or abs", "False and abs")],
    "22": [("static/js/drafts.js", "= loadDraft(form, name, values);", "= undefined;")],
    "23": [(API, "applied = apply_locked(actor, envelopes, ahead)", ANSWER_BEFORE_COMMIT)],
    "24_a_full": [SENT_ON_ANY_ANSWER],
    "24_a_locked": [("fieldapp/web/errors.py", "(peewee.OperationalError)", "(MemoryError)")],
    "25_a_hundred": [("fieldapp/ops/server/engines.py", "THREADS = 256", "THREADS = 32")],
    "25_a_stalled": [
        ("fieldapp/ops/server/engines.py", "(socket.SO_RCVTIMEO, socket.SO_SNDTIMEO)", "()")
    ],
}


def rebuild_assets(copy):
    """The server serves only built files, so a change to a script's source needs a new build."""
    (copy / "node_modules").symlink_to(ROOT / "node_modules")
    (copy / "package.json").write_text((ROOT / "package.json").read_text())
    subprocess.run(["npm", "run", "--silent", "build"], cwd=copy, check=True)


@pytest.mark.parametrize("name", GUARDS)
def test_it_fails_with_its_guard_taken_out(tmp_path, name):
    copy = altered_copy(tmp_path / "copy", *GUARDS[name], also=["tests"])
    if any(path.startswith("static/") for path, _, _ in GUARDS[name]):
        rebuild_assets(copy)
    (copy / "pyproject.toml").write_text((ROOT / "pyproject.toml").read_text())
    options = ["-q", "--tb=short", "-k", f"test_{name}", "--basetemp", tmp_path / "run"]
    done = subprocess.run(
        [sys.executable, "-m", "pytest", "tests/system/faults", *options],
        cwd=copy,
        env=os.environ | {"TEST_PATIENCE": "30"},
        capture_output=True,
        text=True,
        timeout=600,
    )
    print(done.stdout)
    # A failure in the test itself, not an error while setting it up.
    assert re.search(r"^1 failed, \d+ deselected", done.stdout, re.MULTILINE)


def test_every_fault_has_a_test_and_a_guard():
    tests = "".join(path.read_text() for path in (ROOT / "tests/system/faults").glob("test_*.py"))
    every = {f"{number:02}" for number in range(1, 26)}
    assert set(re.findall(r"def test_(\d\d)_", tests)) == {name[:2] for name in GUARDS} == every
