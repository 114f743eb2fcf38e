"""The 225 on paper."""

from collections.abc import Iterator
from datetime import date

from fieldapp.access.actor import Actor
from fieldapp.incidents.models import Incident
from fieldapp.printing.sheets import Form, Sheet
from fieldapp.ratings import privacy
from fieldapp.ratings.factors import FACTORS, ON_PAPER
from fieldapp.ratings.models import Rating

_HEADER = {
    "name": "Name",
    "home_unit": "Home unit",
    "incident_agency": "Incident agency",
    "position": "Position held",
    "definition": "Incident definition",
    "rater_home_unit": "Rater’s home unit",
    "complexity": "Complexity",
}


def sheets(actor: Actor, rating: str) -> Iterator[Sheet]:
    found = privacy.visible(actor).where(Rating.id == rating).get()
    header = found.header
    title = f"ICS 225 {header['name'][:60]}{' replaced' if found.replaced else ''}"
    sheet = _filled(Sheet(actor.incident, "225", title), header, found.scores)
    flags = {
        "REPLACED by a later version": found.replaced,
        "AMENDED: this replaces an earlier version": found.replaces,
        "LATE": found.late,
        "UNSIGNED by the rated individual": not found.discussed_id,
    }
    sheet.status += [flag for flag, on in flags.items() if on]
    discussed = sheet.signed(found.discussed)
    declined = found.declined_at and f"Declined to sign, {sheet.when(found.declined_at)}"
    sheet.data |= {
        "incident": sheet.short("Incident name", header["incident_name"]),
        "number": sheet.short("Incident number", header["incident_number"], 60),
        **{key: f"{date.fromisoformat(header[key]):%m/%d/%Y}" for key in ("date_from", "date_to")},
        "remarks": found.remarks,
        "signed": sheet.signed(found.signature),
        "discussed": discussed,
        "discussed_by": ", ".join(filter(None, (discussed["name"], discussed["title"]))),
        "not_discussed": declined or "",
    }
    yield sheet


def blank(incident: Incident) -> Sheet:
    header = {
        "incident_agency": ", ".join(filter(None, (incident.agency, incident.agency_address))),
        "complexity": incident.complexity,
        "definition": incident.definition,
    }
    sheet = _filled(Sheet(incident, "225", "ICS 225 blank"), header, {})
    sheet.data |= {
        **sheet.header(),
        **dict.fromkeys(("date_from", "date_to", "remarks", "not_discussed"), ""),
        **dict.fromkeys(("signed", "discussed"), sheet.signed(None)),
    }
    return sheet


def _filled(sheet: Sheet, header: dict[str, str], scores: dict[str, str]) -> Sheet:
    sheet.data = {key: sheet.short(label, header.get(key, "")) for key, label in _HEADER.items()}
    sheet.data["factors"] = [
        {
            "number": block,
            "title": title,
            "guidance": FACTORS[block][1],
            "anchors": anchors,
            "score": scores.get(str(block), ""),
        }
        for block, (title, *anchors) in ON_PAPER.items()
    ]
    return sheet


def _records(actor: Actor) -> list[str]:
    return [each.id for each in privacy.visible(actor).select(Rating.id).order_by(Rating.seq)]


FORM = Form("225", "Performance rating", blank, _records, lambda *it: iter([sheets(*it)]))
