"""The practice incident's plan and messages. Every name, number and frequency is sample data."""

import io

from fieldapp.core import clock
from fieldapp.desk import files
from fieldapp.forms import Values
from fieldapp.site.practice import roles
from fieldapp.site.practice.stage import Stage
from fieldapp.web.printing.text_metrics import FONTS

# Each channel's number, name, frequencies, function on the 205, and the place that uses it.
_CHANNELS = (
    ("1", "Sample Command", "151.1000 N", "159.1000 N", "Command", "all"),
    ("2", "Sample Tac 1", "154.1000 N", "154.1000 N", "Tactical", "Division A"),
    ("3", "Sample Tac 2", "154.2000 N", "154.2000 N", "Tactical", "Division B"),
    ("4", "Sample Tac 3", "154.3000 N", "154.3000 N", "Tactical", "Division F"),
    ("5", "Sample Air-Ground", "151.5000 N", "151.5000 N", "Ground-to-Air", "all"),
    ("6", "Sample Camp", "151.6000 N", "151.6000 N", "", ""),
)
_WORK = {
    "Division A": (
        "Hold the line from the road east to DP-2. Mop up 100 feet inside it.",
        "Snags along the ridge: post a lookout. Water is at DP-2.",
    ),
    "Division B": (
        "Patrol the dozer line to the Division C break, and pick up any spots.",
        "The road is one way, uphill, until 1400.",
    ),
    "Division F": (
        "Protect the structures on the ridge road. Extend the hose lay from DP-4.",
        "Propane tanks at most houses. The safety zone is the gravel pit.",
    ),
}
_OBJECTIVES: Values = {
    "text": (
        "1. Keep responders and the public safe.\n"
        "2. Keep the fire south of the ridge road and west of Sample Creek.\n"
        "3. Protect the houses on the ridge road."
    ),
    "emphasis": "Hold what we have before the afternoon wind. Drink water, and watch each other.",
    "awareness": "Sample forecast: 88 °F, humidity 14%, wind southwest 8, gusting 20 after 1400.",
}
_MEDICAL: dict[str, list[Values]] = {
    "stations": [
        {
            "name": "Base aid station",
            "location": "Incident Base, by the kitchen",
            "contact": "Command channel",
            "paramedics": "yes",
        }
    ],
    "transport": [
        {
            "name": "Sample County Ambulance",
            "travels": "ground",
            "location": "Black Lodge Staging",
            "contact": "406-555-0111",
            "level": "als",
        },
        {
            "name": "Sample Air Medical",
            "travels": "air",
            "location": "Sample Airport",
            "contact": "406-555-0112",
            "level": "als",
        },
    ],
    "hospitals": [
        {
            "name": "Sample Valley Hospital",
            "address": "1 Sample Way. 48.000 N, 114.000 W",
            "contact": "406-555-0100",
            "air": "12 min",
            "ground": "40 min",
            "trauma": "III",
            "burn": "no",
            "helipad": "yes",
        },
        {
            "name": "Sample Burn Center",
            "address": "2 Sample Avenue",
            "contact": "406-555-0101",
            "air": "70 min",
            "trauma": "I",
            "burn": "yes",
            "helipad": "yes",
        },
    ],
    "procedures": [
        {
            "text": (
                "Call “Medical emergency” on Command, and give your location and what is wrong. "
                "Use no names. The nearest supervisor takes charge."
            ),
            "aviation": "yes",
        }
    ],
}


def plan(stage: Stage) -> None:
    """Write, sign and publish the plan for the current period."""
    period = {"period": clock.iso(stage.now)}

    def write(who: str, kind: str, fields: Values) -> str:
        return stage.do(who, 0.6, kind, {**period, **fields})

    for number, name, rx, tx, function, place in _CHANNELS:
        tones = {"rx_tone": "CSQ", "tx_tone": "110.9", "mode": "A", "users": "Sample agencies"}
        shape = {"configuration": "Simplex" if rx == tx else "Repeater", "rx": rx, "tx": tx}
        row = write(
            "communications", "217a.channels", {"channel": number, "name": name, **shape, **tones}
        )
        if function:
            used: Values = {"function": function, "places": [stage.ids.get(place, place)]}
            write("communications", "205.channels", {"pick": row, **used})
    write("communications", "217a.heading", {"band": "VHF", "description": "Sample channels"})
    write(
        "communications",
        "205.instructions",
        {"text": "Use clear text. Keep Command for short traffic."},
    )
    write("planning_chief", "202.objectives", _OBJECTIVES)
    sketch = files.store(stage.incident, _sample_map(), "image/png", 1)
    write(
        "planning_chief",
        "202.attachments",
        {"caption": "Sample map", "kind": "map", "file": sketch.id},
    )
    for place, name in (("Division B", "Bo Sample (T)"), ("Division F", "Fay Sample")):
        write(
            "resources",
            "203.places",
            {"row": stage.ids[place], "name": name, "contact": "406-555-0150"},
        )
    for place, (work, instructions) in _WORK.items():
        write(
            "resources",
            "204.work",
            {"sheet": stage.ids[place], "work": work, "instructions": instructions},
        )
    crew = {"sheet": stage.ids["Division A"], "row": stage.ids["crew"]}
    write("resources", "204.resources", {**crew, "notes": "Report to DP-2. Bring two saws."})
    for part, rows in _MEDICAL.items():
        for row_fields in rows:
            write("medical", f"206.{part}", row_fields)
    safety = "Lookouts, communications, escape routes and safety zones before you engage. "
    safety += "Fire-weakened trees are the main hazard today. Drive with your lights on."
    write("safety", "208.message", {"text": safety, "site_plan": "no"})
    signers = {
        "202": "planning_chief",
        "203": "resources",
        "207": "resources",
        "206": "medical",
        "208": "safety",
        "205": "communications",
        "205a": "communications",
        "217a": "communications",
    }
    for number, who in signers.items():
        write(who, "form.sign", {"number": number})
    write("safety", "form.sign", {"number": "206", "role": "approved"})
    for place in _WORK:
        write("resources", "form.sign", {"number": "204", "sheet": stage.ids[place]})
    stage.do("incident_commander", 0.5, "plan.publish", period)


def messages(stage: Stage) -> None:
    asked = {"subject": "Hose for tomorrow", "text": "Can we leave the hose lay at DP-4 overnight?"}
    to = {"to": roles.member_id("supervisor"), "approver": "me"}
    first = stage.do("strike_team", 2, "message", {**asked, **to})
    stage.do("supervisor", 1.8, "message.reply", {"message": first, "text": "Yes. Flag both ends."})
    briefing = {"subject": "Briefing moved", "text": "Tomorrow’s briefing is at the kitchen tent."}
    stage.do("planning_chief", 0.4, "message", {**briefing, "to": roles.member_id("crew")})

    tender: Values = {"item_description": "Water tender, 2,500 gallons", "item_quantity": "1"}
    needed = {"location": "DP-2", "priority": "urgent", "needed_at": clock.iso(stage.ago(-4))}
    request = stage.do("supervisor", 0.95, "request", {**tender, "item_type": "2", **needed})
    sheet = {"number": "213rr", "sheet": request}
    stage.do("operations_chief", 0.9, "form.sign", {**sheet, "role": "approved"})
    ordered = {
        "order_number": "L-001",
        "supplier": "Sample Water Co.",
        "supplier_contact": "406-555-0160",
    }
    stage.do("supply", 0.85, "213rr.logistics", {"sheet": request, **ordered})
    stage.do("supply", 0.8, "form.sign", {**sheet, "role": "logistics"})
    stage.do(
        "finance_chief",
        0.75,
        "213rr.finance",
        {"sheet": request, "placed_by": "spul", "reply": "Under agreement."},
    )
    stage.do("finance_chief", 0.7, "form.sign", {**sheet, "role": "finance"})
    coming = {
        "name": "Sample Tender 2",
        "kind": "equipment",
        "order_number": "E-21",
        "agency": "PVT",
    }
    stage.do(
        "supply",
        0.65,
        "request.expect",
        {"request": request, **coming, "eta": clock.iso(stage.ago(-3))},
    )
    chain: Values = {
        "item_description": ["Saw chain, 28 inch", "Bar oil, gallon"],
        "item_quantity": ["4", "2"],
    }
    stage.do("crew", 0.3, "request", {**chain, "location": "Blue Spring Camp"})

    stage.do("communications", 0, "309.station", {"station": "Practice Comms"})
    for sender, receiver, subject in (
        ("Div A", "", "Radio check, loud and clear"),
        ("", "Div F", "Lunches are at DP-4"),
        ("Tender 10", "Ground Support", "Pump seal has failed; returning to base"),
    ):
        stage.do(
            "communications",
            0,
            "309.log",
            {"sender": sender, "receiver": receiver, "subject": subject},
        )


def _sample_map() -> bytes:
    from PIL import Image, ImageDraw, ImageFont

    picture, made = Image.new("RGB", (1100, 850), "white"), io.BytesIO()
    pen = ImageDraw.Draw(picture)
    font = ImageFont.truetype(FONTS / "LiberationSans-Regular.ttf", 30)
    fire = ((330, 300), (560, 220), (780, 330), (820, 540), (600, 660), (360, 560))
    pen.polygon(fire, fill="#fde4e1", outline="#a31515", width=6)
    pen.line(((60, 210), (420, 150), (760, 170), (1040, 110)), fill="#444", width=8)
    pen.line(((960, 160), (900, 420), (950, 790)), fill="#0b5394", width=6)
    labels = {
        "SAMPLE MAP: not a real place": (40, 30),
        "Ridge road": (120, 135),
        "Sample Creek": (740, 740),
        "Div A": (230, 420),
        "Div B": (560, 680),
        "Div F": (640, 210),
        "N ↑": (1010, 30),
    }
    for words, corner in labels.items():
        pen.text(corner, words, fill="black", font=font)
    picture.save(made, "PNG", optimize=True)
    return made.getvalue()
