"""The list of every message, which Documentation can download."""

from fieldapp.core.access.actor import Actor, able
from fieldapp.core.access.permissions import Can
from fieldapp.desk.answers import joined
from fieldapp.sections.messages.models import Message
from fieldapp.web.printing.tables import Rows, Table


def messages(actor: Actor) -> Rows:
    yield (
        "ID",
        "Written",
        "From",
        "To",
        "Subject",
        "Message",
        "In reply to",
        "Approved by",
        "Stopped",
        "Read",
        "Read by",
    )
    query = Message.select().where(Message.incident == actor.incident)
    for message in query.order_by(Message.at, Message.id).iterator():
        yield (
            message.id,
            message.at,
            joined(message.author_name, message.author_title),
            message.to_name,
            message.subject,
            message.text,
            message.answers,
            message.approval.get("name", ""),
            message.stopped,
            message.read_at,
            message.read_by,
        )


TABLES = (Table("messages", "Messages", able(Can.DOCUMENT), messages),)
