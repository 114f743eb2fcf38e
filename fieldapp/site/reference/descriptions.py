"""What the reference says about a kind and its fields, before it is written as JSON or Markdown."""

from dataclasses import dataclass

from wtforms.form import BaseForm

from fieldapp.forms.fields import Condition, fields_named
from fieldapp.forms.wire import WireField


@dataclass(frozen=True)
class Clause:
    """A `Condition` of a form, with its prefix resolved to the fields that it tests."""

    names: tuple[str, ...]
    answers: tuple[str, ...]
    # Whether it is met when one of those fields is left out.
    met_by_default: bool
    # The clause in words, like "`kind` is `crew` or `engine`".
    text: str

    @classmethod
    def from_condition(cls, condition: Condition, form: BaseForm) -> "Clause":
        name, answers = condition
        fields = fields_named(name, form)
        subject = f"`{name}`" if name in form else f"any `{name}` field"
        words = [f"`{answer}`" if answer else "empty" for answer in sorted(answers)]
        return cls(
            names=tuple(field.name for field in fields),
            answers=tuple(sorted(answers)),
            met_by_default=any((field.default or "") in answers for field in fields),
            text=f"{subject} is {join_words(words, 'or')}",
        )


@dataclass(frozen=True)
class Requirement:
    """A field has to be filled in whenever all of these clauses are met."""

    clauses: tuple[Clause, ...] = ()
    # An edit may leave the field out, and only may not send it empty.
    only_if_sent: bool = False


@dataclass(frozen=True)
class FieldDescription:
    """One field of a form, with each name that it is sent under."""

    name: str
    wire_fields: tuple[WireField, ...]
    requirements: tuple[Requirement, ...] = ()


@dataclass(frozen=True)
class KindDescription:
    name: str
    title: str
    meaning: str
    fields: tuple[FieldDescription, ...]
    # Whether it changes only the fields that it sends.
    is_edit: bool


def join_words(words: list[str], conjunction: str) -> str:
    """Join words as a sentence does: "a, b or c"."""
    return f" {conjunction} ".join(filter(None, (", ".join(words[:-1]), *words[-1:])))
