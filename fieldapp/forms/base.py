"""The base classes of forms: `EntryForm` for entries, and `OnlineForm` for administrators."""

import re
from collections.abc import Mapping
from datetime import datetime
from typing import Any, ClassVar, NamedTuple
from zoneinfo import ZoneInfo

import wtforms
from flask import request
from flask_wtf import FlaskForm
from werkzeug.datastructures import MultiDict

from fieldapp.core import clock
from fieldapp.core.access.actor import Actor

# What a form is sent: a string, or a list of strings, under each name.
Values = Mapping[str, str | list[str]]

_UNSTORABLE = re.compile("[\0\ud800-\udfff]")
# The class and attributes of each declared field, as it was when it was first bound to a form.
_bound_field_cache: dict[tuple[object, str], tuple[type[Any], dict[str, Any]]] = {}


def clean(text: str) -> str:
    """Turn CRLF into LF, and replace characters that a database cannot store with U+FFFD."""
    return _UNSTORABLE.sub("\ufffd", text.replace("\r\n", "\n"))


class Form(wtforms.Form):
    """What every form shares: the words around its fields, and the order in which they show."""

    # The heading of the form. For an entry, it also names the entry in histories and the outbox.
    title: ClassVar[str] = ""
    # A paragraph that is shown above the fields.
    intro: ClassVar[str] = ""
    # The label of the button that saves the form.
    button: ClassVar[str] = "Save"
    # Fields are shown in the order declared, except that those named here come first.
    first: ClassVar[tuple[str, ...]] = ()

    def sections(self) -> list[tuple[str, list[wtforms.Field]]]:
        """Return the fields in the order shown, grouped by `fold`, which is "" if not folded."""
        rest = [field for field in self if field.short_name not in self.first]
        sections: dict[str, list[wtforms.Field]] = {}
        for field in [*(self[name] for name in self.first), *rest]:
            sections.setdefault(getattr(field, "fold", ""), []).append(field)
        return list(sections.items())

    def problems(self) -> dict[str, list[str]]:
        """Return the error messages of each field that has any, by the field's name."""
        return {field.name: list(field.errors) for field in self if field.errors}


class OnlineForm(Form, FlaskForm):
    """An administrator's form: posted straight to the server, with a CSRF token."""

    def __init__(self, defaults: Values | None = None) -> None:
        FlaskForm.__init__(self, request.form or MultiDict[str, Any](dict(defaults or {})))


class Undo(NamedTuple):
    """How the Undo button that shows after a save takes the entry back, with another entry."""

    kind: str
    # The field of that kind which names the entry to take back. With none, the undoing entry has
    # the same fields as the first.
    field: str
    # The kind that a page takes the undoing entry for while it waits on the phone. Undoing the end
    # of a shift, for one, looks like starting it.
    acts_as: str = ""
    # Whether the undoing entry sends the values that the form had opened with. Otherwise it sends
    # only `field`, and a `reason`.
    restores: bool = False


class EntryForm(Form):
    """The fields of one kind of entry.

    It reads plain strings and not the request, so the same form serves an entry that came by
    sync, by a form post, from an import or in a carried bundle.
    """

    # The endpoint to open after saving, which shows what the entry created. It takes `entry_id`.
    leads_to: ClassVar[str] = ""
    # Whether the form opens filled in with a record's current values. If so, the phone lays over
    # them the values of any entries for that record that are still waiting in its outbox.
    revises: ClassVar[bool] = False
    # A field of tick boxes in which each choice is made once. The form's dialog leaves out those
    # that a waiting entry has made.
    once: ClassVar[str] = ""
    undo: ClassVar[Undo | None] = None
    # The kind and label of another form about the same record, which is offered below this one.
    instead: ClassVar[tuple[str, str] | None] = None

    class Meta:
        def bind_field(self, form: Any, unbound_field: Any, options: dict[str, Any]) -> Any:
            """Return a shallow copy of a cached field, which is faster than building a new one.

            All copies share their `options` and `attrs`. To change either on one form, assign a
            new dictionary to the field: never change the shared one in place.
            """
            key = (unbound_field, options["name"])
            if key not in _bound_field_cache:
                bound = unbound_field.bind(form=form, **options)
                _bound_field_cache[key] = type(bound), {**vars(bound), "meta": None, "_form": None}
            field_class, state = _bound_field_cache[key]
            field = object.__new__(field_class)
            field.__dict__ = {**state, "meta": form.meta, "_form": form}
            field.label = wtforms.Label(field.id, field.label.text)
            return field

    def __init__(self, values: Values, zone: ZoneInfo, saved: datetime | None = None) -> None:
        """Read `values`. A typed time is taken to be in `zone`, and near the moment `saved`."""
        self.given = values
        self.zone = zone
        self.saved = saved or clock.now()
        super().__init__(MultiDict[str, Any](dict(values)), meta={"entry_form": self})

    @classmethod
    def opening(cls, actor: Actor, named: Values) -> Values:
        """Return the values that the form opens with when it is shown on a page of its own.

        `named` holds the values in the page's link. Override this to look up any others that
        would not fit in a link.
        """
        return named

    @classmethod
    def companions(cls, actor: Actor, values: Values) -> list[tuple[str, Values]]:
        """Return the kind and fields of each entry to save along with a plain POST of this form.

        A phone that runs JavaScript does the same by `goes_with` in web/parts/pending.html.
        """
        return []

    def prepare(self, actor: Actor) -> None:
        """Fill in the choices and defaults that depend on the reader or on the incident.

        This runs before the form is shown, and not when an entry is applied. The kind's rule
        therefore has to check such choices itself.
        """
