"""The entry form that edits one part of a desk form."""

from typing import Any, ClassVar

from fieldapp.core import clock
from fieldapp.core.access.actor import Actor
from fieldapp.desk import answers
from fieldapp.desk.definitions import Definition, Per
from fieldapp.desk.drafts import Draft
from fieldapp.desk.forms import SHEET_DESCRIPTION
from fieldapp.desk.parts import Part, Row, Table
from fieldapp.desk.workspaces import workspace_for
from fieldapp.forms import Choice, Choices, PeriodKey, Reference, Values
from fieldapp.journal import edits
from fieldapp.journal.models import EditConflict


class PartForm(edits.EditForm):
    """The base of each part's form. `define` makes a subclass that has the part's own fields."""

    definition: ClassVar[Definition]
    part: ClassVar[Part]
    period = PeriodKey()
    sheet = Reference(description=SHEET_DESCRIPTION)
    row = Reference(
        description=(
            "In a table, the row to change: the id of the entry that added it, or the key of a "
            "derived row. With none, the entry adds a row. In a log, the row named is struck "
            "through, and the entry adds its correction."
        )
    )

    def validate(self, extra_validators: Any = None) -> bool:
        """Validate the form. A new row needs every required field, but an edit may omit fields."""
        if self.adds:
            return super(edits.EditForm, self).validate(extra_validators)
        if self.row.data:
            # A field that is only sometimes required may be answered by the row's pick or source.
            for field in self.inputs():
                field.need = "" if field.need_when else field.need
        return super().validate(extra_validators)

    @property
    def adds(self) -> bool:
        """Whether the entry adds a row. In a log, a correction is a new row too."""
        return isinstance(self.part, Table) and (not self.row.data or self.part.log)

    def draft(self, actor: Actor) -> Draft:
        """Open the sheet that the form names. For a member's log, that is always the actor's."""
        use_own_log = self.definition.per is Per.KEEPER and not actor.is_(self.sheet.data)
        sheet = actor.member.id if use_own_log else self.sheet.data
        return workspace_for(actor).open(self.definition, self.period.data or clock.now(), sheet)

    def prepare(self, actor: Actor) -> None:
        for name, options in self.part.options.items():
            field = self[name]
            if isinstance(field, Choice | Choices):
                field.options = options(self.draft(actor))

    @classmethod
    def opening(cls, actor: Actor, named: Values) -> Values:
        """Return the values that the form opens with on a page of its own: the row's answers."""
        form = cls(named, actor.incident.zone)
        if not cls.definition.may_edit(actor, cls.part):
            return named
        draft = form.draft(actor)
        rows = (row for row in draft.rows(cls.part) if row["key"] == form.row.data)
        written = draft.written(cls.part.name).get(form.row.data)
        edit_conflicts = edits.conflicts_on(written.id) if written else []
        return {**named, **dialog_values(draft, cls.part, next(rows, {}), edit_conflicts)}


def dialog_values(draft: Draft, part: Part, row: Row, edit_conflicts: list[EditConflict]) -> Values:
    """Return the values that open a part's dialog on a row, and settle the row's edit conflicts."""
    values = answers.to_form_values(part, row, draft.incident.zone)
    return values | {
        "settles": " ".join(sorted({edit_conflict.entry_id for edit_conflict in edit_conflicts}))
    }
