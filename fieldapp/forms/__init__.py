"""The form and field classes with which every form in the app is declared.

    class Strike(EntryForm):
        title = "Strike out a line"
        line = Reference(need="Name the line", description="The id of the `log` entry.")
        reason = Text("Why?", hint="The line stays in the log, struck through")

From one such declaration the server validates entries, templates/web/parts/fields.html renders
the form, the phone checks it while offline, and site/reference documents it. `Input`, in
fields.py, explains the options that every field takes.
"""

from fieldapp.forms.base import EntryForm, Form, OnlineForm, Undo, Values, clean
from fieldapp.forms.choices import Choice, Choices, Tick, YesNo
from fieldapp.forms.fields import (
    CAPITALS_KEYBOARD,
    TEXT_LIMIT,
    Count,
    Day,
    Hidden,
    Input,
    LongText,
    Password,
    PeriodKey,
    Reference,
    References,
    Text,
    When,
)
from fieldapp.forms.rows import Column, Rows
from fieldapp.forms.signature import SignatureField, SignatureMark, Sketch
from fieldapp.forms.wire import ValueType

__all__ = [
    "CAPITALS_KEYBOARD",
    "TEXT_LIMIT",
    "Choice",
    "Choices",
    "Column",
    "Count",
    "Day",
    "EntryForm",
    "Form",
    "Hidden",
    "Input",
    "LongText",
    "OnlineForm",
    "Password",
    "PeriodKey",
    "Reference",
    "References",
    "Rows",
    "SignatureField",
    "SignatureMark",
    "Sketch",
    "Text",
    "Tick",
    "Undo",
    "ValueType",
    "Values",
    "When",
    "YesNo",
    "clean",
]
