"""The definition of a desk form, and the registry of all definitions.

`desk.parts` describes the parts that a definition lists, and `actions_parts.define` registers it.
docs/architecture.md has a worked example.
"""

import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import KW_ONLY, dataclass
from datetime import datetime
from enum import Enum
from functools import cached_property
from typing import Any, Generic

from typing_extensions import TypeVar

from fieldapp.core.access.actor import Actor, confirmed, staff
from fieldapp.core.access.permissions import CHIEFS
from fieldapp.core.incidents.models import Incident
from fieldapp.desk.parts import Content, D, Part
from fieldapp.journal import News
from fieldapp.web.printing.sheets import Sheet, official_name

# The type of the workspace that `sheets` and `implied` are given. `define` requires
# `drafts.Workspace`, which cannot be named here, because it is built from definitions.
W = TypeVar("W", default=Any)

COMMANDER = "incident_commander"
# Each section's title, and the chief who may prepare any of its forms.
SECTIONS = {
    "command": ("Command and safety", COMMANDER),
    "operations": ("Operations", "operations_chief"),
    "planning": ("Planning", "planning_chief"),
    "logistics": ("Logistics", "logistics_chief"),
    "finance": ("Finance and administration", "finance_chief"),
}
# The header that most ICS forms have. See `Definition.header`.
NAME_AND_PERIOD = (("1. Incident Name", "incident"), ("2. Operational Period", "period"))


class Per(Enum):
    """How many sheets of a form an incident has."""

    # One for the whole incident.
    INCIDENT = "incident"
    # One in each operational period.
    PERIOD = "period"
    # One in each period for each place that the definition's `sheets` lists, like the 204.
    PLACE = "place"
    # One in each period for each member who keeps one, like the 309. Any confirmed member can keep
    # their own. The form must have a log table named "log" and a signer whose role is "prepared".
    KEEPER = "keeper"
    # A new one each time that someone starts one, like the 209. They are numbered from 1.
    START = "start"


@dataclass(frozen=True)
class Signer:
    """A signature line on a form."""

    # The line's key, like "prepared" or "approved". It is stored with each signature.
    role: str
    # The line's title as the official form has it, like "5. Prepared by".
    title: str
    # The label of the button that signs it.
    button: str = "Sign as preparer"
    _: KW_ONLY
    # The positions that may sign it. By default, whoever may edit the form may. With an empty tuple
    # nobody signs it directly, and another rule does, as publishing the plan does.
    positions: tuple[str, ...] | None = None
    # The role whose line must be signed first, and must not have been amended since.
    after: str = ""
    # What this signature does not cover, each as "part" or "part.field". List whatever a later step
    # fills in, so that filling it in does not mark the signature as amended.
    skips: tuple[str, ...] = ()
    # Given the form's content, returns the reasons why this line cannot be signed yet.
    faults: Callable[[Content], Iterable[str]] | None = None
    # Given the form's content and a person's name, returns the reasons why that person may not sign
    # this line, even though they hold one of its positions.
    bars: Callable[[Content, str], Iterable[str]] | None = None


@dataclass(frozen=True, eq=False)
class Definition(Generic[D, W]):
    """Everything about one desk form. Pass it to `define`.

    Positions are given by their keys in `core.access.permissions`.
    """

    # The form's ICS number in lower case, like "205a", or a word if it is not an ICS form. It is
    # stored, and is part of the form's address and of the names of its kinds of entry.
    number: str
    # Its name in plain words, for screens.
    title: str
    # Its name as the top of the printed form has it.
    heading: str
    # A key of `SECTIONS`. The form is listed under that section, whose chief may also edit it.
    section: str
    # Its groups of blocks and its tables, in the order shown.
    parts: tuple[Part[D], ...]
    _: KW_ONLY
    # The positions that edit the form, and by default sign it.
    preparers: tuple[str, ...]
    # Its signature lines, in order. An entry that names no role signs the first.
    signers: tuple[Signer, ...]
    # How many sheets of the form there are.
    per: Per = Per.PERIOD
    # With `Per.PLACE`: given the workspace, returns the names of the places that can have a sheet,
    # by id.
    sheets: Callable[[W], Mapping[str, str]] | None = None
    # With `Per.START`: the label of the button that starts a new sheet. Without one, the entries
    # `form.start` and `form.discard` are refused for this form.
    start: str = ""
    # Each new sheet begins as a copy of the previous one, without anyone asking for a copy.
    continues: bool = False
    # If a sheet is started on a page of its own: that page's endpoint, and its button's label.
    begun_at: tuple[str, str] | None = None
    # With `Per.KEEPER`: a regular expression for the positions, as typed at check-in, of people who
    # are likely to keep this log. It matches whole words, in any case. See `is_kept_by`.
    kept_by: str = ""
    # The form is written a period ahead, so the list of desk forms opens the next period's.
    ahead: bool = False
    # With `Per.START`: given the draft, returns a one-line summary and how far the sheet has got.
    # Both are stored after each entry, for the list of sheets.
    describe: Callable[[D], tuple[str, str]] | None = None
    # The only positions that may see the form. By default all staff may. Whoever keeps or started a
    # sheet may always see that sheet.
    readers: tuple[str, ...] | None = None
    # Given the draft and its content, fills in `Computed` fields and totals by changing the content
    # in place. It runs after what was typed has been laid over what is derived.
    calculate: Callable[[D, Content], None] | None = None
    # Given the form's content, returns the reasons why none of its lines can be signed yet.
    faults: Callable[[Content], Iterable[str]] | None = None
    # Whose offline pages an entry on this form can change, besides its author's.
    news: News = News.CIRCLE
    # Given the incident, returns the ids of further members whose offline pages show the form.
    concerns: Callable[[Incident], Iterable[str | None]] | None = None
    # A warning that heads the form on screen and on paper. Leave off the full stop.
    caution: str = ""
    # The path of a template with further buttons and dialogs for the form's page. It is included
    # twice: with `place` set to "live" for buttons, and to "after" for dialogs.
    actions: str = ""
    # Whether the form can be part of the action plan. If so, its footer has an IAP page number.
    in_plan: bool = False
    # The blocks that head each printed page, each as a title and the name of the fact that it
    # shows: "incident" (its name), "number" (the incident's), "period", "sheet" (the place, keeper
    # or "No. 3"), "serial", "started", or "prepared" (the time of the first signature).
    header: tuple[tuple[str, str], ...] = NAME_AND_PERIOD
    # Print the form sideways, and give its page the widest layout.
    landscape: bool = False
    # Small print for the foot of each printed page. The form's page shows it too.
    footnote: str = ""
    # The name of the Typst template that prints it, with no folder or suffix. A form's own template
    # can build on templates/desk/desk.typ.
    layout: str = "desk"
    # Given the workspace, returns moments in the periods for which the form derives something. The
    # incident package includes those periods' sheets even if nobody has written on them.
    implied: Callable[[W], Iterable[datetime]] | None = None
    # Given the incident and the form's content, returns further sheets to print after the form.
    appendix: Callable[[Incident, Content], Iterable[Sheet]] | None = None

    @property
    def name(self) -> str:
        """The official name, like "ICS 205A", or "" if it is not an ICS form."""
        return official_name(self.number)

    @property
    def by_period(self) -> bool:
        """Whether each sheet belongs to one operational period."""
        return self.per not in {Per.INCIDENT, Per.START}

    @property
    def has_things_to_copy(self) -> bool:
        return any(part.typed and part.carried for part in self.parts)

    @cached_property
    def by_name(self) -> dict[str, Part]:
        """The form's parts, by name."""
        return {part.name: part for part in self.parts}

    def kind(self, part: Part) -> str:
        """Return the name of the kind of entry that edits a part."""
        return f"{self.number}.{part.name}"

    def may_read(self, actor: Actor, owner_id: str | None = None) -> bool:
        """Return whether the actor may see the form, or the sheet that `owner_id` owns."""
        if actor.is_(owner_id):
            return True
        return staff(actor) if self.readers is None else actor.holds(*self.readers)

    def may_edit(self, actor: Actor, part: Part | None = None) -> bool:
        """Return whether the actor may edit the form, or one part of it.

        Besides the positions named, the Incident Commander, the Planning Section Chief and the
        chief of the form's section may, provided that they may read it.
        """
        if self.per is Per.KEEPER:
            return confirmed(actor)
        named = self.preparers if part is None or part.editors is None else part.editors
        chiefs = (*CHIEFS, SECTIONS[self.section][1])
        return self.may_read(actor) and bool(named) and actor.holds(*named, *chiefs)

    def may_sign(self, actor: Actor, signer: Signer) -> bool:
        if signer.positions is None:
            return self.may_edit(actor)
        return self.may_read(actor) and actor.holds(*signer.positions)

    def is_kept_by(self, actor: Actor) -> bool:
        """Return whether this log belongs in the actor's menu and offline pages.

        Any member can keep a log, but it is offered only to those whose position suggests that they
        will, and to those who have begun one.
        """
        has_likely_position = re.search(rf"\b({self.kept_by})\b", actor.member.title, re.IGNORECASE)
        begun = self.number in actor.member.logs.split()
        return confirmed(actor) and bool(
            has_likely_position or begun or actor.holds(*self.preparers)
        )

    def is_work_of(self, actor: Actor) -> bool:
        """Return whether the form names one of the actor's positions, as preparer, editor or
        signer.

        Being allowed to edit or approve it merely as a chief does not count.
        """
        signing = (each for signer in self.signers for each in signer.positions or ())
        editing = (each for part in self.parts for each in part.editors or ())
        named = {*self.preparers, *(each for each in (*signing, *editing) if each not in CHIEFS)}
        return self.may_read(actor) and actor.holds(*named)


# Every desk form by its number. `define` fills this in.
DEFINITIONS: dict[str, Definition] = {}
