"""Turns a rating into a sheet for the printed 225 or 224."""

from collections.abc import Callable, Iterator
from datetime import date

from fieldapp.core.access.actor import Actor
from fieldapp.core.incidents.models import Incident
from fieldapp.field.ratings import crews, privacy
from fieldapp.field.ratings.factors import FACTORS, ON_PAPER
from fieldapp.field.ratings.models import Rating
from fieldapp.web.printing.printed_forms import PrintedForm
from fieldapp.web.printing.sheets import Sheet

_HEADER = {
    "name": "Name",
    "home_unit": "Home unit",
    "incident_agency": "Incident agency",
    "position": "Position held",
    "definition": "Incident definition",
    "rater_home_unit": "Rater’s home unit",
    "complexity": "Complexity",
}
_CREW_HEADER = {
    "crew": "Crew",
    "name": "Crew boss",
    "home_unit": "Home unit",
    "location": "Location",
    "representative": "Crew representative",
    "shifts": "Shifts",
    "rater_home_unit": "Rater’s home unit",
}


def sheets(actor: Actor, rating: str) -> Iterator[Sheet]:
    """Yield the sheet of the rating with this id, which must be one that the actor may see."""
    found = privacy.visible_ratings(actor).where(Rating.id == rating).get()
    header = found.header
    title = f"ICS {found.form} {found.rated_name[:60]}{' replaced' if found.replaced else ''}"
    fill = _fill_person_sheet if found.form == "225" else _fill_crew_sheet
    sheet = fill(Sheet(actor.incident, found.form, title), header, found.scores)
    flags = {
        "REPLACED by a later version": found.replaced,
        "AMENDED: this replaces an earlier version": found.replaces,
        "LATE": found.late,
        "UNSIGNED by the rated individual": not found.discussed_id,
    }
    sheet.status += [flag for flag, applies in flags.items() if applies]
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
    return _fill_blank(_fill_person_sheet(Sheet(incident, "225", "ICS 225 blank"), header, {}))


def blank_for_a_crew(incident: Incident) -> Sheet:
    return _fill_blank(_fill_crew_sheet(Sheet(incident, "224", "ICS 224 blank"), {}, {}))


def _fill_blank(sheet: Sheet) -> Sheet:
    sheet.data |= {
        **sheet.header(),
        **dict.fromkeys(("date_from", "date_to", "remarks", "not_discussed"), ""),
        **dict.fromkeys(("signed", "discussed"), sheet.signed(None)),
    }
    return sheet


def _fill_person_sheet(sheet: Sheet, header: dict[str, str], scores: dict[str, str]) -> Sheet:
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


def _fill_crew_sheet(sheet: Sheet, header: dict[str, str], scores: dict[str, str]) -> Sheet:
    sheet.data = {
        key: sheet.short(label, header.get(key, "")) for key, label in _CREW_HEADER.items()
    }
    sheet.data |= {
        "scale": list(crews.SCALE.items()),
        "factors": [[*words, scores.get(key, "")] for key, words in crews.FACTORS.items()],
        "supervisors": [
            [title, "", scores.get(key, "")] for key, title in crews.SUPERVISORS.items()
        ],
        "written": [[title, header.get(key, "")] for key, title in crews.TEXT_ITEMS.items()],
    }
    return sheet


def _printed_form(number: str, title: str, empty: Callable[[Incident], Sheet]) -> PrintedForm:
    def records(actor: Actor) -> list[str]:
        found = privacy.visible_ratings(actor).where(Rating.form == number).select(Rating.id)
        return [each.id for each in found.order_by(Rating.seq)]

    def files(actor: Actor, rating_id: str) -> Iterator[Iterator[Sheet]]:
        yield sheets(actor, rating_id)

    return PrintedForm(number, title, empty, records, files)


FORM = _printed_form("225", "Performance rating", blank)
CREW_FORM = _printed_form("224", "Crew performance rating", blank_for_a_crew)
