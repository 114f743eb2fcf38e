"""A station's poster."""

import re
from collections.abc import Iterator, Sequence

from fieldapp.core.access.actor import Actor
from fieldapp.core.incidents.models import Station
from fieldapp.web import qr
from fieldapp.web.printing.sheets import Sheet

# A heading, what its code holds, and the words under it.
Step = tuple[str, str, str]


def first_steps(station: Station, trust_url: str, fingerprint: str) -> list[Step]:
    """What a phone has to do at this camp before it can check in."""
    name, password, steps = station.wifi_name, station.wifi_password, []
    if name:
        lock = f"T:WPA;P:{_escaped(password)}" if password else "T:nopass"
        words = f"{name}\nPassword: {password}" if password else name
        steps.append(("Join the Wi-Fi", f"WIFI:S:{_escaped(name)};{lock};;", words))
    if trust_url:
        steps.append(("Trust this server, once", trust_url, f"{trust_url}\n{fingerprint}"))
    return steps


def poster(actor: Actor, station: str, address: str, steps: Sequence[Step] = ()) -> Iterator[Sheet]:
    name = Station.get_by_id(station).name
    sheet = Sheet(actor.incident, "poster", f"Poster {name}")
    sheet.data = {
        "incident": sheet.short("Incident name", actor.incident.name, 80),
        "station": sheet.short("Station", name, 80),
        "address": address,
        "code": qr.svg(address),
        "steps": [[title, qr.svg(text), words] for title, text, words in steps],
    }
    yield sheet


def _escaped(text: str) -> str:
    return re.sub(r"""([\\;,:"])""", r"\\\1", text)
