"""A period's plan as it stands: the forms that it holds, and what publishing it would fix."""

from dataclasses import dataclass
from functools import cached_property

from fieldapp.core.incidents.periods import Period
from fieldapp.desk import contents
from fieldapp.desk.contents import FormContents
from fieldapp.desk.definitions import DEFINITIONS
from fieldapp.desk.derived_ids import digest
from fieldapp.desk.drafts import Draft, Workspace, read_together
from fieldapp.sections.planning import facts, published
from fieldapp.sections.planning.assignments import ALWAYS_PLANNED, ASSIGNMENTS
from fieldapp.sections.planning.models import Plan
from fieldapp.sections.planning.objectives import APPROVED, OBJECTIVES


@dataclass
class Assembly:
    workspace: Workspace
    period: Period

    @cached_property
    def candidates(self) -> list[Draft]:
        """Every form that could be in it, in the order that it prints in."""
        workspace, at = self.workspace, self.period.middle
        definitions = [each for _, each in sorted(DEFINITIONS.items()) if each.in_plan]
        read_together(workspace.list_all(definitions, self.period))
        places = [key for key, place in facts.operational(workspace).items() if not place.closed]
        return [
            workspace.open(definition, at, sheet)
            for definition in definitions
            for sheet in (places if definition is ASSIGNMENTS else [""])
        ]

    @cached_property
    def drafts(self) -> list[Draft]:
        """A branch or a staging area has an assignment list only if one is written for it."""
        places = facts.operational(self.workspace)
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
        ticked = {OBJECTIVES.number, *self.objectives.one("contents")["forms"].split()}
        return [
            each
            for each in self.drafts
            if each.definition.number in ticked and not each.one("personnel").get("left_out")
        ]

    @cached_property
    def pages(self) -> list[tuple[str, FormContents]]:
        """Each with its sheet. A signature goes in only if it covers the form as it now is."""
        found = []
        for draft in self.included:
            lines = (line for line in contents.lines(draft).values() if line.holds)
            signed = {
                line.signer.role: contents.mark(line.signature)
                for line in lines
                if line.signature and (draft is not self.objectives or line.signer.role != APPROVED)
            }
            found.append((draft.sheet, FormContents(draft.definition, draft.content, signed)))
        return found

    @cached_property
    def versions(self) -> list[Plan]:
        """Those that are published, the latest first."""
        return published.versions(self.workspace.incident, self.period)

    @property
    def version(self) -> str:
        """It changes whenever what the commander is shown would."""
        return digest(
            [[each.id for each in self.versions], *(page.content for _, page in self.pages)]
        )
