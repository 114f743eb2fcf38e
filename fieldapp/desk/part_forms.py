"""The form behind each part of a desk form, which `define` makes a subclass of."""

from typing import Any, ClassVar

from fieldapp.core import clock
from fieldapp.core.access.actor import Actor
from fieldapp.desk import answers
from fieldapp.desk.definitions import Definition, Per
from fieldapp.desk.drafts import Draft
from fieldapp.desk.parts import Part, Row, Table
from fieldapp.desk.workspaces import workspace_for
from fieldapp.forms import Choice, Choices, PeriodKey, Reference, Values
from fieldapp.journal import edits
from fieldapp.journal.models import EditConflict


class PartForm(edits.EditForm):
    definition: ClassVar[Definition]
    part: ClassVar[Part]
    period = PeriodKey()
    sheet = Reference()
    row = Reference()

    def validate(self, extra_validators: Any = None) -> bool:
        """A new row is held to all that its table needs. An edit may leave fields out."""
        if self.adds:
            return super(edits.EditForm, self).validate(extra_validators)
        if self.row.data:
            # Its pick or its source may answer for it.
            for field in self.inputs():
                field.need = "" if field.need_when else field.need
        return super().validate(extra_validators)

    @property
    def adds(self) -> bool:
        return isinstance(self.part, Table) and (not self.row.data or self.part.log)

    def draft(self, actor: Actor) -> Draft:
        keeps = self.definition.per is Per.KEEPER and not actor.is_(self.sheet.data)
        mine = actor.member.id if keeps else self.sheet.data
        return workspace_for(actor).open(self.definition, self.period.data or clock.now(), mine)

    def prepare(self, actor: Actor) -> None:
        for name, options in self.part.options.items():
            field = self[name]
            if isinstance(field, Choice | Choices):
                field.options = options(self.draft(actor))

    @classmethod
    def opening(cls, actor: Actor, named: Values) -> Values:
        form = cls(named, actor.incident.zone)
        if not cls.definition.may_edit(actor, cls.part):
            return named
        draft = form.draft(actor)
        rows = (row for row in draft.rows(cls.part) if row["key"] == form.row.data)
        written = draft.written(cls.part.name).get(form.row.data)
        edit_conflicts = edits.conflicts_on(written.id) if written else []
        return {**named, **opening(draft, cls.part, next(rows, {}), edit_conflicts)}


def opening(draft: Draft, part: Part, row: Row, edit_conflicts: list[EditConflict]) -> Values:
    values = answers.opening(part, row, draft.incident.zone)
    return values | {
        "settles": " ".join(sorted({edit_conflict.entry_id for edit_conflict in edit_conflicts}))
    }
