"""The biggest import that is allowed, and the board with 500 cards."""

import subprocess

from tests.bench.timing import peak_memory, spread, timed
from tests.support.people import entry


def run(server):
    camp, file = server.camp(), server.folder / "order.csv"
    rows = (
        f"C-{crew}.{n},Sam {crew} {n},Sample,Firefighter\n"
        if n
        else f"C-{crew},Sam {crew},Sample,Crew\n"
        for crew in range(1, 2501)
        for n in range(20)
    )
    order = "Request,Name,Agency,Item,Status\n" + "".join(rows)
    arrived = order.replace("\n", ",C\n").replace("Status,C", "Status")
    for which, text in (("new", order), ("unchanged", order), ("checked in", arrived)):
        file.write_text(text)
        command = [*server.command, "import", camp.id, file]
        job = subprocess.Popen(command, env=server.environment, stdout=subprocess.DEVNULL)
        with peak_memory(job.pid) as peak:
            seconds = timed(job.wait)
        assert job.returncode == 0
        print(f"Import of 50,000 rows, all {which}: {seconds:.1f} s, {peak()} MB")

    camp = server.camp()
    server.start()
    places = camp.places("division", *(f"Division {n}" for n in range(10)))
    for n in range(500):
        crew = camp.walk_up(f"Sample {n}", kind="crew", personnel="20")
        camp.chief.send(entry("status", {"resource": crew, "place": places[n % 10]}))
    print(
        "Board of 500 cards:", spread([timed(lambda: camp.chief.fetch("board")) for _ in range(20)])
    )
