"""A desk form, described once. docs/architecture.md says how to add one."""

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

# The type of what `sheets` and `implied` are given. `define` requires `drafts.Desk`.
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
NAME_AND_PERIOD = (("1. Incident Name", "incident"), ("2. Operational Period", "period"))


class Per(Enum):
    """What there is one of the form for."""

    INCIDENT = "incident"
    PERIOD = "period"
    # Each of the definition's `sheets`, in each period.
    PLACE = "place"
    # Each member who keeps one, in each period.
    KEEPER = "keeper"
    # Each time that one is started. They are numbered.
    START = "start"


@dataclass(frozen=True)
class Signer:
    role: str
    # As the form words it, and as a button does.
    title: str
    button: str = "Sign as preparer"
    _: KW_ONLY
    # By default, the form's preparers. With none, something else signs it, such as publishing.
    positions: tuple[str, ...] | None = None
    # The role that signs first.
    after: str = ""
    # What it does not cover, as "part" or "part.field": what a later step fills in.
    skips: tuple[str, ...] = ()
    # What stops this line from being signed.
    faults: Callable[[Content], Iterable[str]] | None = None
    # What stops someone of a given name from signing it, though they hold its position.
    bars: Callable[[Content, str], Iterable[str]] | None = None


@dataclass(frozen=True, eq=False)
class Definition(Generic[D, W]):
    number: str
    # In plain words, and as the form heads itself.
    title: str
    heading: str
    section: str
    parts: tuple[Part[D], ...]
    _: KW_ONLY
    preparers: tuple[str, ...]
    signers: tuple[Signer, ...]
    per: Per = Per.PERIOD
    # With `Per.PLACE`: the titles of the places that can have one, by id.
    sheets: Callable[[W], Mapping[str, str]] | None = None
    # With `Per.START`: the button that starts one.
    start: str = ""
    # Each begins as a copy of the last.
    continues: bool = False
    # A page of its own on which it is begun: its endpoint, and a button's words.
    begun_at: tuple[str, str] | None = None
    # With `Per.KEEPER`: positions given at check-in that suggest someone will keep one.
    kept_by: str = ""
    # It is written a period ahead.
    ahead: bool = False
    # With `Per.START`: a line about one, and how far it has got.
    describe: Callable[[D], tuple[str, str]] | None = None
    # The only positions that may see it, if not all staff.
    readers: tuple[str, ...] | None = None
    # Fills in `Worked` fields from the rest, after what was typed has been laid over.
    calculate: Callable[[D, Content], None] | None = None
    # What stops it from being signed.
    faults: Callable[[Content], Iterable[str]] | None = None
    news: News = News.CIRCLE
    # Further members whose pages a change to it shows on.
    concerns: Callable[[Incident], Iterable[str | None]] | None = None
    # A warning that heads it wherever it is shown.
    caution: str = ""
    # A template with further buttons and dialogs for its page.
    actions: str = ""
    # Whether it can be a part of the action plan.
    in_plan: bool = False
    # On paper: the blocks that head each page, each showing a fact from "about".
    header: tuple[tuple[str, str], ...] = NAME_AND_PERIOD
    landscape: bool = False
    footnote: str = ""
    # Its own template in templates/paper.
    layout: str = "desk"
    # The moments at which it has something to say, so that it is in the package unwritten.
    implied: Callable[[W], Iterable[datetime]] | None = None
    # Further sheets to print after it.
    appendix: Callable[[Incident, Content], Iterable[Sheet]] | None = None

    @property
    def name(self) -> str:
        return official_name(self.number)

    @property
    def by_period(self) -> bool:
        return self.per not in {Per.INCIDENT, Per.START}

    @property
    def has_things_to_copy(self) -> bool:
        return any(part.typed and part.carried for part in self.parts)

    @cached_property
    def by_name(self) -> dict[str, Part]:
        return {part.name: part for part in self.parts}

    def kind(self, part: Part) -> str:
        return f"{self.number}.{part.name}"

    def may_read(self, actor: Actor, owner_id: str | None = None) -> bool:
        if actor.is_(owner_id):
            return True
        return staff(actor) if self.readers is None else actor.holds(*self.readers)

    def may_edit(self, actor: Actor, part: Part | None = None) -> bool:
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
        """Any member can keep a log. These have it in their menu, and kept for offline use."""
        by_trade = re.search(rf"\b({self.kept_by})\b", actor.member.title, re.IGNORECASE)
        begun = self.number in actor.member.logs.split()
        return confirmed(actor) and bool(by_trade or begun or actor.holds(*self.preparers))

    def is_work_of(self, actor: Actor) -> bool:
        """It names one of their positions, and is not merely open to a chief."""
        signing = (each for signer in self.signers for each in signer.positions or ())
        editing = (each for part in self.parts for each in part.editors or ())
        named = {*self.preparers, *(each for each in (*signing, *editing) if each not in CHIEFS)}
        return self.may_read(actor) and actor.holds(*named)


DEFINITIONS: dict[str, Definition] = {}
