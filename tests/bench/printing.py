"""One form, a 211 of 5,000 lines, and what printing does to sync."""

import threading

from tests.bench.data import big_incident
from tests.bench.timing import peak_memory, spread, timed
from tests.support.people import MET, STROKES, entry


def run(server):
    server.client.timeout = 600
    camp = server.camp()
    server.start()
    crew = camp.member("Olsen", kind="crew", identifier="Crew 1", person_name=list("ABCDEFGH"))
    it, chief = {"resource": crew.resource}, camp.chief
    crew.send(*(entry("log", {"text": f"Sample line {n} of the day's work"}) for n in range(30)))
    crew.do("log.sign", signature=STROKES)
    chief.do("demob.start", signature=STROKES, **it)
    forms = {
        "211 of 9 lines": "check-ins/211.pdf",
        "214 of 30 lines": f"logs/{crew.resource}/214.pdf",
        "221": f"demob/{crew.resource}/221.pdf",
        "225": "ratings/{rating}/225.pdf",
    }
    for name, path in forms.items():
        times = []
        for n in range(21):
            # Each document differs from the last, so that Typst cannot answer from its cache.
            chief.do("incident.edit", name=f"Sample Fire {n}")
            chief.do("checkin.edit", name=f"Crew {n}", **it)
            url = path.format(rating=chief.do("rating", signature=STROKES, **it, **MET))
            times.append(timed(lambda url=url: chief.fetch(url)))
        print(f"One {name}, once warm: {spread(times[1:])}")

    big_incident(camp, teams=250, parts=19, lines=0)
    for paper in ("letter", "tabloid"):
        with peak_memory(server.process.pid) as peak:
            seconds = timed(lambda p=paper: chief.fetch(f"check-ins/211.pdf?paper={p}"))
        print(f"211 of 5,009 lines, {paper}: {seconds:.1f} s, {peak()} MB in all processes")

    for name, path in (("that 211", "check-ins/211.pdf"), ("a 214", forms["214 of 30 lines"])):
        print(f"One sync while printing {name}: {syncs_while_printing(camp, path)}")


def syncs_while_printing(camp, path):
    person, done = camp.member("Sam Sample"), threading.Event()

    def keep_printing():
        while not done.is_set():
            camp.chief.fetch(path)

    printer = threading.Thread(target=keep_printing)
    printer.start()
    times = [timed(lambda: person.do("log", text="Briefing")) for _ in range(300)]
    done.set()
    printer.join()
    return spread(times)
