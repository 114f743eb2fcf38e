"""A station's poster on paper."""

from collections.abc import Iterator

from fieldapp.access.actor import Actor
from fieldapp.incidents.models import Station
from fieldapp.printing.sheets import Sheet
from fieldapp.web.qr import qr_path


def poster(actor: Actor, station: str, address: str) -> Iterator[Sheet]:
    name = Station.get_by_id(station).name
    sheet, (size, runs) = Sheet(actor.incident, "poster", f"Poster {name}"), qr_path(address)
    frame = f'xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {size} {size}"'
    sheet.data = {
        "incident": sheet.short("Incident name", actor.incident.name, 80),
        "station": sheet.short("Station", name, 80),
        "address": address,
        # Each row is a hair too thick, so that no viewer shows seams between rows.
        "code": f'<svg {frame}><path d="{runs}" stroke="#000" stroke-width="1.02"/></svg>',
    }
    yield sheet
