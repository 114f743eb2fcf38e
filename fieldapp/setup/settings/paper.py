"""A station's check-in poster, as a PDF."""

import re
from collections.abc import Iterator, Sequence

from fieldapp.core.access.actor import Actor
from fieldapp.core.incidents.models import Station
from fieldapp.web import qr
from fieldapp.web.printing.sheets import Sheet

# One step on the poster: its heading, the text in its QR code, and the words under the code.
Step = tuple[str, str, str]


def first_steps(station: Station, trust_url: str, fingerprint: str) -> list[Step]:
    """Return what a phone must do before it can check in: join the Wi-Fi, and trust the server."""
    name, password = station.wifi_name, station.wifi_password
    steps = []
    if name:
        lock = f"T:WPA;P:{_escape_for_wifi_code(password)}" if password else "T:nopass"
        words = f"{name}\nPassword: {password}" if password else name
        steps.append(("Join the Wi-Fi", f"WIFI:S:{_escape_for_wifi_code(name)};{lock};;", words))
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


def _escape_for_wifi_code(text: str) -> str:
    return re.sub(r"""([\\;,:"])""", r"\\\1", text)
