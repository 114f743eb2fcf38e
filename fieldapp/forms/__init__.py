"""Declare a form once: these fields validate it, and templates/web/parts/fields.html draws it."""

from fieldapp.forms.base import EntryForm, Form, OnlineForm, Values, clean
from fieldapp.forms.choices import Choice, Choices, Tick, YesNo
from fieldapp.forms.fields import (
    CAPITALS,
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
from fieldapp.forms.signature import Mark, SignatureField, Sketch

__all__ = [
    "CAPITALS",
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
    "Mark",
    "OnlineForm",
    "Password",
    "PeriodKey",
    "Reference",
    "References",
    "Rows",
    "SignatureField",
    "Sketch",
    "Text",
    "Tick",
    "Values",
    "When",
    "YesNo",
    "clean",
]
