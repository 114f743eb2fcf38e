"""Makes the command's output safe for whatever terminal, file or pipe it goes to."""

import ctypes
import io
import os
import sys

# From Windows's consoleapi.h and winbase.h.
_STD_OUTPUT_HANDLE, _ENABLE_VIRTUAL_TERMINAL_PROCESSING = -11, 0x4


def prepare() -> None:
    """Call this before anything is printed."""
    # Windows gives a file or a pipe a legacy code page, which lacks most of the world's letters.
    use_utf8 = sys.platform == "win32" and not os.environ.get("PYTHONIOENCODING")
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8" if use_utf8 else None, errors="backslashreplace")
    _enable_colours()


def can_print(text: str) -> bool:
    """Return whether standard output's encoding has every character of `text`."""
    try:
        text.encode(getattr(sys.stdout, "encoding", None) or "utf-8")
    except UnicodeEncodeError:
        return False
    return True


def _enable_colours() -> None:
    """Windows's older console prints a colour's escape sequence as text, unless it is told."""
    if sys.platform == "win32":
        kernel, mode = ctypes.WinDLL("kernel32"), ctypes.c_uint32()
        kernel.GetStdHandle.restype = ctypes.c_void_p
        handle = ctypes.c_void_p(kernel.GetStdHandle(_STD_OUTPUT_HANDLE))
        if kernel.GetConsoleMode(handle, ctypes.byref(mode)):
            kernel.SetConsoleMode(handle, mode.value | _ENABLE_VIRTUAL_TERMINAL_PROCESSING)
