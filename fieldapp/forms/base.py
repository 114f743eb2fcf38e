import re
from collections.abc import Mapping
from datetime import datetime
from typing import Any, ClassVar
from zoneinfo import ZoneInfo

import wtforms
from flask import request
from flask_wtf import FlaskForm
from werkzeug.datastructures import MultiDict

from fieldapp.core import clock
from fieldapp.core.access.actor import Actor

Values = Mapping[str, str | list[str]]

_UNSTORABLE = re.compile("[\0\ud800-\udfff]")
_first_made: dict[tuple[object, str], tuple[type[Any], dict[str, Any]]] = {}


def clean(text: str) -> str:
    """One kind of line break, and a visible mark for characters that no database can store."""
    return _UNSTORABLE.sub("\ufffd", text.replace("\r\n", "\n"))


class Form(wtforms.Form):
    title: ClassVar[str] = ""
    intro: ClassVar[str] = ""
    button: ClassVar[str] = "Save"
    # Fields are shown in the order declared, except that these come before all others.
    first: ClassVar[tuple[str, ...]] = ()

    def sections(self) -> list[tuple[str, list[wtforms.Field]]]:
        """The fields in the order shown, grouped by the fold that they are tucked under."""
        rest = [field for field in self if field.short_name not in self.first]
        sections: dict[str, list[wtforms.Field]] = {}
        for field in [*(self[name] for name in self.first), *rest]:
            sections.setdefault(getattr(field, "fold", ""), []).append(field)
        return list(sections.items())

    def problems(self) -> dict[str, list[str]]:
        """Errors by the name that the field is sent under."""
        return {field.name: list(field.errors) for field in self if field.errors}


class OnlineForm(Form, FlaskForm):
    """An administrator's form: posted straight to the server, with a CSRF token."""

    def __init__(self, defaults: Values | None = None) -> None:
        FlaskForm.__init__(self, request.form or MultiDict[str, Any](dict(defaults or {})))


class EntryForm(Form):
    """The fields of one kind of entry, read from strings whichever way they arrived."""

    # The endpoint that shows what it creates, if saving should go there. It takes `entry_id`.
    leads_to: ClassVar[str] = ""
    # It opens on a record's present answers, so on a phone it opens on any that still wait there.
    revises: ClassVar[bool] = False

    class Meta:
        def bind_field(self, form: Any, unbound_field: Any, options: dict[str, Any]) -> Any:
            """A copy of the first one made, which saves building each field again.

            So give a field a new `options` or `attrs`, and never change the one that it has.
            """
            key = (unbound_field, options["name"])
            if key not in _first_made:
                made = unbound_field.bind(form=form, **options)
                _first_made[key] = type(made), {**vars(made), "meta": None, "_form": None}
            kind, state = _first_made[key]
            field = object.__new__(kind)
            field.__dict__ = {**state, "meta": form.meta, "_form": form}
            field.label = wtforms.Label(field.id, field.label.text)
            return field

    def __init__(self, values: Values, zone: ZoneInfo, saved: datetime | None = None) -> None:
        self.given = values
        self.zone = zone
        self.saved = saved or clock.now()
        super().__init__(MultiDict[str, Any](dict(values)), meta={"entry_form": self})

    @classmethod
    def opening(cls, actor: Actor, named: Values) -> Values:
        """What it opens with on a page of its own, from a link too short to carry all of that."""
        return named

    def prepare(self, actor: Actor) -> None:
        """Before the form is shown, fill in the choices and defaults that depend on the reader."""
