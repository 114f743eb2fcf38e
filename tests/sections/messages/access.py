from tests.support.access import Access, DeskForm, Example
from tests.support.roles import DOCUMENTATION, LOGISTICS, MEMBERS, OPERATIONS

PARTIES = DOCUMENTATION | {"supervisor"}
SUPPLIERS = LOGISTICS | {"supply", "support_director"}
BUYERS = {"finance_chief", "procurement", "cost"}
REQUEST_EDITORS = SUPPLIERS | BUYERS | OPERATIONS
RADIO_ROOM = LOGISTICS | {"communications", "radio_operator", "service_director"}


def kinds(cast):
    said = {"to": "supervisor", "subject": "Hose", "text": "Two lengths"}
    message, to_approve = {"message": cast.message}, {"message": cast.to_approve}
    asked = {"item_description": "Hose", "location": "DP-4"}
    request, fillers = {"request": cast.request}, SUPPLIERS | {"procurement", "resources"}
    return {
        "message": Example(said, MEMBERS, PARTIES, names_a_record=False),
        "message.read": Example(message, {"supervisor"}, PARTIES),
        "message.reply": Example(message | {"text": "Yes"}, {"supervisor"}, PARTIES),
        "message.approve": Example(to_approve, {"supervisor"}, PARTIES | {"supply"}),
        "message.stop": Example(to_approve | {"reason": "No"}, {"supervisor"}, PARTIES),
        "request": Example(asked, MEMBERS, names_a_record=False),
        "request.close": Example(request | {"reason": "No"}, REQUEST_EDITORS | {"leader"}),
        "request.fill": Example(request, fillers),
        "request.expect": Example(request | {"name": "Tender 9", "kind": "equipment"}, fillers),
    }


def arguments(cast):
    return {"messages.pdf": {"message_id": cast.message}}


ACCESS = Access(
    kinds=kinds,
    routes={
        "messages.own": MEMBERS,
        "messages.all_messages": DOCUMENTATION,
        "messages.pdf": PARTIES | {"leader"},
    },
    arguments=arguments,
    lists={"messages": DOCUMENTATION},
    desk_forms={
        "213rr": DeskForm(
            REQUEST_EDITORS,
            part_editors={
                "213rr.logistics": SUPPLIERS,
                "213rr.finance": LOGISTICS | BUYERS | {"supply"},
            },
        ),
        "309": DeskForm(MEMBERS, RADIO_ROOM | {"documentation"}),
    },
    phone_pages=("messages",),
    desk_pages=("messages", "messages/all", "forms/309/mine"),
    most_queries={"phone /messages": 26},
)
