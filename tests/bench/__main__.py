import os
import platform
import sys
import tempfile
from importlib import import_module
from pathlib import Path

from tests.support.server import Server

BENCHMARKS = ("sync", "phone", "big", "hosted", "stalled", "printing", "package", "desk", "heavy")

print(f"{platform.platform()}, {os.cpu_count()} cores, Python {platform.python_version()}")
for name in sys.argv[1:] or BENCHMARKS:
    with tempfile.TemporaryDirectory() as folder:
        server = Server(Path(folder))
        try:
            import_module(f"tests.bench.{name}").run(server)
        finally:
            server.stop()
