"""A small plan, and the ways of reading it back."""

import io
import json
import re
from datetime import datetime
from html import unescape

from PIL import Image

from fieldapp.core.incidents.models import Incident
from fieldapp.desk.definitions import DEFINITIONS
from fieldapp.desk.drafts import Workspace
from tests.support.people import now


def small_plan(camp, crew=None, place="Division A", **when):
    """Fill in the least that lets a plan be published. Returns the division's id."""
    chief, [division] = camp.chief, camp.places("division", place)
    if crew:
        chief.do("status", resource=crew, place=division)
    chief.do("202.objectives", text="Hold the ridge", **when)
    chief.do("203.places", row=division, name="Dana Sample", contact="406-555-0140", **when)
    chief.do("204.work", sheet=division, work="Mop up to DP-4", instructions="Snags", **when)
    for n, (name, function) in enumerate(
        (("Sample Repeater", "Command"), ("Sample Tac", "Tactical"))
    ):
        tuned = {"rx": f"151.{n + 1} N", "tx": "159.3 N", "tx_tone": "110.9"}
        chief.do("205.channels", name=name, function=function, places=["all"], **tuned, **when)
    chief.do(
        "206.hospitals",
        name="Sample Valley Hospital",
        contact="406-555-0100",
        ground="40 min",
        **when,
    )
    chief.do("206.procedures", text="Call it on Command, and give your location", **when)
    chief.do("208.message", text="Watch for snags. Post lookouts, and know your way out", **when)
    return division


def picture(size=(400, 300), kind="PNG", **options):
    made = io.BytesIO()
    Image.effect_noise(size, 40).convert("RGB").save(made, kind, **options)
    return made.getvalue()


def post_file(person, path, data, name, **fields):
    fields = {"_token": person.form_token(), "file": (io.BytesIO(data), name), **fields}
    return person.client.post(f"/i/{person.incident}/{path}", data=fields, headers=person.headers)


def attach(person, data, name="map.png", number="202", query="", **fields):
    return post_file(person, f"forms/{number}/attach{query}", data, name, **fields)


def content(camp, number, sheet="", period=None):
    """A form as it stands."""
    at = datetime.fromisoformat(period or now())
    return Workspace(Incident.get_by_id(camp.id)).open(DEFINITIONS[number], at, sheet).content


def column(camp, number, part, *names, **which):
    rows = content(camp, number, **which)[part]
    return [tuple(row[n] for n in names) if names[1:] else row[names[0]] for row in rows]


def seen(**values):
    return json.dumps(values)


def version_on(person, path):
    return unescape(re.search(r"[?&;]version=([^&\"]+)", person.html(path))[1])
