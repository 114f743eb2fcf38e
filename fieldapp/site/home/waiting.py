"""Gathers from every feature what waits for a reader."""

from collections import Counter

from fieldapp.core.access.actor import Actor
from fieldapp.core.cache import memoized
from fieldapp.web import features
from fieldapp.web.todos import Todo, count_by_page


@memoized
def todos(actor: Actor) -> list[Todo]:
    return [todo for feature in features.load() for todo in feature.todos(actor)]


@memoized
def counts(actor: Actor) -> Counter[str]:
    """Return the count for each page's tab and menu item, by its endpoint."""
    return count_by_page(todos(actor), "home.page")


def rows(actor: Actor) -> list[Todo]:
    """Return Home's rows, the most urgent first. Some are switched off."""
    reminders = (todo for feature in features.load() for todo in feature.reminders(actor))
    found = (todo for todo in (*todos(actor), *reminders) if todo.title)
    return sorted(found, key=lambda todo: todo.urgency)
