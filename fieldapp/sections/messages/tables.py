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
    every = Message.select().where(Message.incident == actor.incident)
    for m in every.order_by(Message.at, Message.id).iterator():
        said = (joined(m.author_name, m.author_title), m.to_name, m.subject, m.text, m.answers)
        yield (m.id, m.at, *said, m.approval.get("name", ""), m.stopped, m.read_at, m.read_by)


TABLES = (Table("messages", "Messages", able(Can.DOCUMENT), messages),)
