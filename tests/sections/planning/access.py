from tests.support.access import Access, DeskForm, Example
from tests.support.people import ago
from tests.support.roles import CHIEFS, FINANCE, LOGISTICS, MEMBERS, OPERATIONS, STAFF

RADIO = LOGISTICS | {"communications"}


def kinds(cast):
    return {
        "plan.copy": Example({"period": ago(days=-1)}, CHIEFS),
        "plan.publish": Example({"note": "Safety"}, {"incident_commander"}),
        "217a.import": Example({"row_key": "a", "row_name": "Tac 1"}, RADIO, names_a_record=False),
    }


def arguments(cast):
    plan = {"plan_id": cast.published}
    return {
        "planning.whole": plan,
        "planning.pdf": plan,
        "planning.file": plan | {"file_id": cast.forms.file},
    }


def other_pages(sample):
    return {"desk /plans/ID": (sample.camp.chief, f"plans/{sample.plan}")}


ACCESS = Access(
    kinds=kinds,
    routes={
        "planning.overview": STAFF,
        "planning.draft_pdf": STAFF,
        "planning.whole": MEMBERS,
        "planning.pdf": MEMBERS,
        "planning.file": MEMBERS,
        "my_assignment.plan": MEMBERS,
        "my_assignment.medical": MEMBERS,
        "my_assignment.received": STAFF | {"leader"},
        "channels.upload": RADIO,
    },
    arguments=arguments,
    desk_forms={
        "202": DeskForm(CHIEFS),
        "203": DeskForm(CHIEFS | {"resources"}),
        "204": DeskForm(OPERATIONS | {"resources"}),
        "205": DeskForm(RADIO),
        "205a": DeskForm(RADIO),
        "206": DeskForm(LOGISTICS | {"medical"}),
        "207": DeskForm(CHIEFS | {"resources"}),
        "208": DeskForm(CHIEFS | {"safety"}),
        "208hm": DeskForm(OPERATIONS | {"safety", "supervisor"}, pages=2),
        "215": DeskForm(OPERATIONS | {"resources"}),
        "215a": DeskForm(OPERATIONS | {"safety"}),
        "217a": DeskForm(RADIO),
        "220": DeskForm(OPERATIONS | {"air_operations"}, pages=2),
        "230": DeskForm(CHIEFS | {"situation"}),
        "233": DeskForm(OPERATIONS | LOGISTICS | FINANCE | {"documentation", "safety"}),
    },
    phone_pages=("plan", "medical"),
    desk_pages=("planning", "plan", "plan/received", "channels/import"),
    other_pages=other_pages,
    unmeasured={"planning.file"},
    most_queries={
        "desk /planning": 37,
        "desk /forms/203": 29,
        "desk /forms/204/ID": 42,
        "desk /forms/205": 25,
        "desk /forms/207": 31,
        "desk /forms/208hm": 32,
        "desk /forms/215": 35,
        "desk /forms/215a": 36,
        "desk /forms/220": 30,
    },
)
