"""Tells a reader of new messages, and of resource requests that wait for them."""

from collections.abc import Iterator

from flask import url_for

from fieldapp.core.access.actor import Actor
from fieldapp.sections.messages import mailbox, requests
from fieldapp.web.switches import until
from fieldapp.web.templating import counted
from fieldapp.web.todos import Todo, Urgency

_PAGE = "messages.own"


def find_todos(actor: Actor) -> Iterator[Todo]:
    pending = mailbox.pending_messages(actor)
    for message in pending:
        unread = until(("message.read", "message.approve", "message.stop"), message=message.id)
        yield Todo(message.id, Urgency.MESSAGES, when=(unread,), page=_PAGE)
    if pending:
        yield Todo(
            "messages",
            Urgency.MESSAGES,
            "New messages",
            icon="mail",
            url=url_for(_PAGE),
            weight=0,
            page=_PAGE,
            sums_up=True,
        )


def find_reminders(actor: Actor) -> Iterator[Todo]:
    if count := requests.count_waiting_on(actor):
        title = f"{counted(count, 'resource request waits', 'resource requests wait')} for you"
        url = url_for("desk.page", number=requests.REQUEST.number)
        yield Todo("requests", Urgency.DESK, title, icon="paper", url=url)
