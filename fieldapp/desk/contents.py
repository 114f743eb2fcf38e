"""A form's words and signatures, for reading: a draft, or one as it was signed or published."""

from dataclasses import dataclass, field
from datetime import datetime

from fieldapp.core import clock
from fieldapp.desk.answers import joined
from fieldapp.desk.definitions import Definition, Signer
from fieldapp.desk.drafts import Draft
from fieldapp.desk.parts import Content, Row, first
from fieldapp.journal.models import Signature

_HEADED = ("incident", "number", "from", "to", "sheet")


@dataclass
class FormContents:
    definition: Definition
    content: Content
    # By role: name, title, strokes and at.
    signed: dict[str, Row] = field(default_factory=dict)
    status: str = ""
    # When it was signed, if it is shown as it then was.
    as_of: datetime | None = None

    @property
    def about(self) -> Row:
        return first(self.content, "about")

    @property
    def title(self) -> str:
        name, title = self.definition.name, self.definition.title
        return joined(name or title, self.about.get("sheet") or (name and title), by=" ")


@dataclass(frozen=True)
class Line:
    """A signature line, with the latest signature on it."""

    signer: Signer
    signature: Signature | None
    amended: bool

    @property
    def holds(self) -> bool:
        return self.signature is not None and not self.amended


def lines(draft: Draft) -> dict[str, Line]:
    latest, found = dict(draft.signatures), {}
    for signer in draft.definition.signers:
        signature = latest.get(signer.role)
        amended = bool(signature and is_amended(draft, signer, signature))
        found[signer.role] = Line(signer, signature, amended)
    return found


def is_amended(draft: Draft, signer: Signer, signature: Signature) -> bool:
    then, now = (covered(draft.definition, signer, c) for c in (signature.content, draft.content))
    return then != now


def covered(definition: Definition, signer: Signer, content: Content) -> Content:
    """Empty answers are left out, so that a field added in a later release amends nothing."""
    found = {"about": [{name: first(content, "about").get(name, "") for name in _HEADED}]}
    for part in definition.parts:
        rows = (
            {name: row[name] for name in (*part.inputs, "struck") if row.get(name)}
            for row in content.get(part.name, ())
        )
        kept = (
            {
                name: text
                for name, text in row.items()
                if covers(definition, signer, part.name, name)
            }
            for row in rows
        )
        found[part.name] = list(filter(None, kept))
    return found


def covers(definition: Definition, signer: Signer, part: str, name: str) -> bool:
    skipped = part in signer.skips or f"{part}.{name}" in signer.skips
    return not (skipped or definition.by_name[part].live)


def as_it_stands(draft: Draft) -> FormContents:
    found = lines(draft).values()
    signed = {line.signer.role: mark(line.signature) for line in found if line.signature}
    amended = any(line.amended for line in found)
    status = "AMENDED since it was signed" if amended else "" if signed or not found else "UNSIGNED"
    return FormContents(draft.definition, draft.content, signed, status)


def as_signed(draft: Draft, wanted: Signature) -> FormContents:
    """With any other signatures, before it, that were on the same words."""
    definition, signed = draft.definition, {}
    signers = {signer.role: signer for signer in definition.signers}
    for role, signature in draft.signatures:
        then, now = (covered(definition, signers[role], s.content) for s in (signature, wanted))
        if then == now:
            signed[role] = mark(signature)
        if signature is wanted:
            break
    return FormContents(definition, wanted.content, signed, "AS SIGNED", wanted.signed_at)


def superseded(draft: Draft) -> list[Signature]:
    """Signatures on words that the form no longer has."""
    signers = {signer.role: signer for signer in draft.definition.signers}
    return [each for role, each in draft.signatures if is_amended(draft, signers[role], each)]


def mark(signature: Signature) -> Row:
    who = {"name": signature.name, "title": signature.title, "strokes": signature.strokes}
    return who | {"at": clock.iso(signature.signed_at)}
