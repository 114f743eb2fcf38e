from fieldapp.desk.definitions import DEFINITIONS
from tests.support import desk
from tests.support.access import Access, Example
from tests.support.people import ago
from tests.support.roles import CHIEFS, MEMBERS, STAFF


def kinds(cast):
    forms = desk.expected_forms()
    medical, doctors = {"number": "206"}, forms["206"].editors
    row = medical | {"table": "hospitals", "row": "any"}
    following = {"number": "203", "part": "command", "names": "safety"}
    started = {"number": "209", "sheet": cast.started}
    return {
        "form.copy": Example(medical | {"period": ago(days=-1)}, doctors, names_a_record=False),
        "form.refresh": Example(medical, doctors, names_a_record=False),
        "form.remove": Example(row, doctors, names_a_record=False),
        "form.put_back": Example(row, doctors, names_a_record=False),
        "form.follow": Example(following, forms["203"].editors, names_a_record=False),
        "form.sign": Example(
            medical | {"role": "approved"}, CHIEFS | {"safety"}, names_a_record=False
        ),
        "form.start": Example({"number": "209"}, forms["209"].editors, names_a_record=False),
        "form.discard": Example(started, forms["209"].editors),
        "form.undiscard": Example(started, forms["209"].editors),
    }


def arguments(cast):
    return {
        "desk.page": {"number": "202"},
        "desk.pdf": {"number": "202"},
        "desk.own_log": {"number": "309"},
        "desk.started": {"entry_id": cast.request},
        "attachments.attach": {"number": "202"},
        "attachments.file": {"file_id": cast.forms.file},
    }


def other_pages(sample):
    """Every desk form, and one sheet of each form that has several."""
    chief, commander = sample.camp.chief, sample.staff["incident_commander"]
    forms, found = desk.expected_forms(), {}
    for number in DEFINITIONS:
        reader = chief if "planning_chief" in forms[number].readers else commander
        found[f"desk /forms/{number}"] = reader, f"forms/{number}"
    sheets = {"204": sample.places[0], "213rr": sample.request, "309": chief.id, **sample.started}
    for number, sheet in sheets.items():
        found[f"desk /forms/{number}/ID"] = chief, f"forms/{number}?sheet={sheet}"
    return found


ACCESS = Access(
    kinds=kinds,
    routes={
        "desk.index": STAFF,
        "desk.page": STAFF,
        "desk.pdf": STAFF,
        "desk.own_log": MEMBERS,
        "desk.started": STAFF | {"leader"},
        "attachments.attach": CHIEFS,
        "attachments.file": STAFF,
    },
    arguments=arguments,
    desk_pages=("forms", "forms/202/attach"),
    other_pages=other_pages,
    unmeasured={"desk.started", "attachments.file"},
)
