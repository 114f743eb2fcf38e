"""What the server does for an operator at a laptop: opening a browser, and staying awake."""

import ctypes
import logging
import os
import subprocess
import sys
import threading

# From winbase.h.
_ES_CONTINUOUS, _ES_SYSTEM_REQUIRED = 0x80000000, 0x1
# Each of these holds off sleep while `cat` runs. `cat` ends when its input closes, which happens
# however the server ends.
_INHIBITORS = {
    "darwin": ("caffeinate", "-i", "-s", "cat"),
    "linux": ("systemd-inhibit", "--what=sleep", "--who=fieldapp", "--why=Serving phones", "cat"),
}
_MAY_SLEEP = "Warning: fieldapp cannot keep this computer awake. Turn sleep off in its settings."

log = logging.getLogger(__name__)


def has_operator() -> bool:
    """Return whether a person started the server from a terminal on this computer's own screen."""
    at_terminal = all(stream and stream.isatty() for stream in (sys.stdin, sys.stdout))
    return at_terminal and _has_desktop() and not os.environ.get("SSH_CONNECTION")


def open_in_browser(*urls: str) -> None:
    """Open each address in the default browser, without waiting for it."""
    # Another process does it, because some browsers block until they are closed, and no thread
    # may be running when gunicorn forks. Its own session lets the browser outlive the terminal.
    script = "import sys, webbrowser; [webbrowser.open(url) for url in sys.argv[1:]]"
    subprocess.Popen(  # noqa: S603 - our own script, and our own addresses
        [sys.executable, "-I", "-c", script, *urls],
        stdin=subprocess.DEVNULL,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
        start_new_session=True,
    )


def keep_awake() -> None:
    """Stop the computer from sleeping when idle, for as long as this process runs.

    Call this from the main thread, since Windows drops the request when its thread ends.
    """
    if sys.platform == "win32":
        wanted = ctypes.c_uint32(_ES_CONTINUOUS | _ES_SYSTEM_REQUIRED)
        if not ctypes.windll.kernel32.SetThreadExecutionState(wanted):
            log.warning(_MAY_SLEEP)
    elif _has_desktop() and (command := _INHIBITORS.get(sys.platform)):
        threading.Thread(target=_inhibit, args=(command,), name="awake", daemon=True).start()


def _inhibit(command: tuple[str, ...]) -> None:
    try:
        # In a session of its own, Ctrl+C does not end it early and cause a false warning.
        with subprocess.Popen(  # noqa: S603 - a fixed command
            command, stdin=subprocess.PIPE, stderr=subprocess.DEVNULL, start_new_session=True
        ) as inhibitor:
            inhibitor.wait()
    except OSError:
        pass
    log.warning(_MAY_SLEEP)


def _has_desktop() -> bool:
    return sys.platform in {"win32", "darwin"} or bool(os.environ.get("XDG_CURRENT_DESKTOP"))
