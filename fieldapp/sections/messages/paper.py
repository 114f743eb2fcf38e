"""Prints the ICS 213.

A message is not a desk form. Its `Definition` here is never passed to `define`, and serves only to
print it with the desk forms' layout.
"""

from collections.abc import Iterator

from fieldapp.core import clock
from fieldapp.core.access.actor import Actor
from fieldapp.desk import paper
from fieldapp.desk.answers import joined
from fieldapp.desk.contents import FormContents
from fieldapp.desk.definitions import Definition
from fieldapp.desk.parts import Block, Blocks, Computed
from fieldapp.forms import LongText
from fieldapp.sections.messages import mailbox
from fieldapp.sections.messages.models import Message
from fieldapp.web.printing.printed_forms import PrintedForm
from fieldapp.web.printing.sheets import Sheet

_BLOCKS = (
    Block("2. To (Name and Position)", {"to": Computed()}),
    Block("3. From (Name and Position)", {"author": Computed()}),
    Block("4. Subject", {"subject": Computed()}, width=5),
    Block("5. Date", {"day": Computed()}, beside=True),
    Block("6. Time", {"time": Computed()}, beside=True),
    Block("7. Message", {"text": LongText()}, stretch=1),
    Block("8. Approved by", signer="approved"),
    Block("9. Reply", {"reply": LongText()}, stretch=1),
    Block("10. Replied by", signer="replied"),
)
_MESSAGE = Definition(
    "213",
    "General message",
    "GENERAL MESSAGE",
    "command",
    (Blocks("message", "Message", _BLOCKS),),
    preparers=(),
    signers=(),
    header=(("1. Incident Name", "incident"),),
)


def sheets(actor: Actor, message: str) -> Iterator[Sheet]:
    """Return the sheets for the message with this id, and the replies that the actor may read.

    Block 9 has all those replies, and block 10 names the author of the first.
    """
    incident = actor.incident
    found = Message.get_by_id(message)
    later = Message.select().where(Message.answers == found.id).order_by(Message.at, Message.id)
    replies = [each for each in later if mailbox.may_read(actor, each)]
    formatter = Sheet(incident, "", "")
    reply_texts = [each.text for each in replies[:1]]
    reply_texts += [
        f"{each.author_name}, {formatter.when(each.at)}: {each.text}" for each in replies[1:]
    ]
    words = {
        "to": found.to_name,
        "author": joined(found.author_name, found.author_title),
        "day": formatter.day(found.at),
        "time": formatter.time(found.at),
        "subject": found.subject,
        "text": found.text,
        "reply": "\n\n".join(reply_texts),
    }
    signed = {"approved": found.approval}
    for each in replies[:1]:
        who = {"name": each.author_name, "title": each.author_title, "strokes": ""}
        signed["replied"] = who | {"at": clock.iso(each.at)}
    status = (
        "" if found.released else "NOT SENT: " + ("stopped" if found.stopped else "awaits approval")
    )
    contents = FormContents(
        _MESSAGE, {"about": [{"incident": incident.name}], "message": [words]}, signed, status
    )
    return paper.sheets(incident, contents, title(found))


def title(message: Message) -> str:
    written = clock.format_for_filename(message.at, message.incident.zone)
    return f"ICS 213 {written} {message.subject[:50]}"


def _readable_message_ids(actor: Actor) -> list[str]:
    originals = Message.select().where(Message.incident == actor.incident, Message.answers == "")
    return [
        message.id
        for message in originals.order_by(Message.at, Message.id).iterator()
        if mailbox.may_read(actor, message)
    ]


FORM = PrintedForm(
    "213",
    _MESSAGE.title,
    paper.printed_form(_MESSAGE).blank,
    _readable_message_ids,
    lambda actor, key: iter([sheets(actor, key)]),
)
