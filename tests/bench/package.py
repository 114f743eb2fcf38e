"""How the package's time and memory grow with the number of forms."""

import subprocess
import zipfile

from tests.bench.data import big_incident
from tests.bench.timing import peak_memory, timed


def run(server):
    camp, target = server.camp(), server.folder / "package.zip"
    server.start()
    for more in (250, 250, 500):
        big_incident(camp, teams=more, parts=0, lines=10)
        command = [*server.command, "export", camp.id, target]
        export = subprocess.Popen(command, env=server.environment, stdout=subprocess.DEVNULL)
        with peak_memory(export.pid) as peak:
            seconds = timed(export.wait)
        with zipfile.ZipFile(target) as archive:
            forms = sum(name.endswith(".pdf") for name in archive.namelist())
        each = 1000 * seconds / forms
        print(f"Package of {forms:,} forms: {seconds:.1f} s, {each:.0f} ms a form, {peak()} MB")
