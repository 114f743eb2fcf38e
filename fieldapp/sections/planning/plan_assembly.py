"""Gathers a period's desk forms into the plan that publishing would store."""

from dataclasses import dataclass
from functools import cached_property

from fieldapp.core.incidents.periods import Period
from fieldapp.desk import contents
from fieldapp.desk.contents import FormContents
from fieldapp.desk.definitions import DEFINITIONS
from fieldapp.desk.derived_ids import digest
from fieldapp.desk.drafts import Draft, Workspace, preload_drafts
from fieldapp.sections.planning import facts, published
from fieldapp.sections.planning.assignments import ALWAYS_PLANNED, ASSIGNMENTS
from fieldapp.sections.planning.models import Plan
from fieldapp.sections.planning.objectives import APPROVED, OBJECTIVES


@dataclass
class Assembly:
    """One period's plan as it is now, whether or not a version of it has been published.

    `candidates`, `drafts` and `included` each narrow down the list of forms before them.
    """

    workspace: Workspace
    period: Period

    @cached_property
    def candidates(self) -> list[Draft]:
        """Every form that could be in the plan, in printing order."""
        workspace = self.workspace
        at = self.period.middle
        definitions = [each for _, each in sorted(DEFINITIONS.items()) if each.in_plan]
        preload_drafts(workspace.list_all(definitions, self.period))
        places = [
            key for key, place in facts.operational_places(workspace).items() if not place.closed
        ]
        return [
            workspace.open(definition, at, sheet)
            for definition in definitions
            for sheet in (places if definition is ASSIGNMENTS else [""])
        ]

    @cached_property
    def drafts(self) -> list[Draft]:
        """The candidates, less the 204 of any branch or staging area that nobody has written on."""
        places = facts.operational_places(self.workspace)
        return [
            each
            for each in self.candidates
            if not each.sheet or places[each.sheet].kind in ALWAYS_PLANNED or each.has_words
        ]

    @property
    def objectives(self) -> Draft:
        return next(each for each in self.drafts if each.definition is OBJECTIVES)

    @cached_property
    def included(self) -> list[Draft]:
        """The 202, and the forms that are ticked on it, less any 204 that is marked as left out."""
        ticked = {OBJECTIVES.number, *self.objectives.first_row("contents")["forms"].split()}
        return [
            each
            for each in self.drafts
            if each.definition.number in ticked and not each.first_row("personnel").get("left_out")
        ]

    @cached_property
    def pages(self) -> list[tuple[str, FormContents]]:
        """The sheet and the contents of each included form.

        A signature is included only if the form has not changed since. The commander's approval of
        the 202 never is, because publishing signs it afresh.
        """
        found = []
        for draft in self.included:
            lines = (line for line in contents.signature_lines(draft).values() if line.holds)
            signed = {
                line.signer.role: contents.signature_as_row(line.signature)
                for line in lines
                if line.signature and (draft is not self.objectives or line.signer.role != APPROVED)
            }
            found.append((draft.sheet, FormContents(draft.definition, draft.content, signed)))
        return found

    @cached_property
    def versions(self) -> list[Plan]:
        """The period's published plans, the latest first."""
        return published.versions(self.workspace.incident, self.period)

    @property
    def version(self) -> str:
        """A digest that changes whenever the plan that the commander reviews would change."""
        return digest(
            [[each.id for each in self.versions], *(page.content for _, page in self.pages)]
        )
