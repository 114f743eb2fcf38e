"""A desk form's answers and signatures, ready to show: as they are now, or as they were signed."""

from dataclasses import dataclass, field
from datetime import datetime

from fieldapp.core import clock
from fieldapp.desk.answers import joined
from fieldapp.desk.definitions import Definition, Signer
from fieldapp.desk.drafts import Draft
from fieldapp.desk.parts import Content, Row, first
from fieldapp.journal.models import Signature

_SIGNED_HEADER_FACTS = ("incident", "number", "from", "to", "sheet")


@dataclass
class FormContents:
    """One version of a form, with all that is needed to show or print it."""

    definition: Definition
    content: Content
    # Each line's signature by role, as `signature_as_row` returns it.
    signed: dict[str, Row] = field(default_factory=dict)
    # What a reader must know first, like "UNSIGNED".
    status: str = ""
    # The time of the signature, if this is the form as it was signed.
    as_of: datetime | None = None

    @property
    def about(self) -> Row:
        return first(self.content, "about")

    @property
    def title(self) -> str:
        name, title = self.definition.name, self.definition.title
        return joined(name or title, self.about.get("sheet") or (name and title), by=" ")


@dataclass(frozen=True)
class SignatureLine:
    """A signature line, with the latest signature on it."""

    signer: Signer
    signature: Signature | None
    amended: bool

    @property
    def holds(self) -> bool:
        """Whether the line is signed, and nothing that it covers has changed since."""
        return self.signature is not None and not self.amended


def signature_lines(draft: Draft) -> dict[str, SignatureLine]:
    """Return the form's signature lines, by role."""
    latest, found = dict(draft.signatures), {}
    for signer in draft.definition.signers:
        signature = latest.get(signer.role)
        amended = bool(signature and is_amended(draft, signer, signature))
        found[signer.role] = SignatureLine(signer, signature, amended)
    return found


def is_amended(draft: Draft, signer: Signer, signature: Signature) -> bool:
    """Return whether anything that a signature covers has changed since it was made."""
    then, now = (
        covered_content(draft.definition, signer, c) for c in (signature.content, draft.content)
    )
    return then != now


def covered_content(definition: Definition, signer: Signer, content: Content) -> Content:
    """Return the answers that a signer's line covers, for comparing two versions.

    Empty answers are left out, so that a field added in a later release amends no signature.
    """
    found = {
        "about": [{name: first(content, "about").get(name, "") for name in _SIGNED_HEADER_FACTS}]
    }
    for part in definition.parts:
        rows = (
            {name: row[name] for name in (*part.inputs, "struck") if row.get(name)}
            for row in content.get(part.name, ())
        )
        covered_rows = (
            {
                name: text
                for name, text in row.items()
                if is_covered(definition, signer, part.name, name)
            }
            for row in rows
        )
        found[part.name] = list(filter(None, covered_rows))
    return found


def is_covered(definition: Definition, signer: Signer, part: str, name: str) -> bool:
    """Return whether a signer's line covers the field `name` of a part."""
    skipped = part in signer.skips or f"{part}.{name}" in signer.skips
    return not (skipped or definition.by_name[part].live)


def current_contents(draft: Draft) -> FormContents:
    """Return the form as it is now, with the latest signature on each line."""
    found = signature_lines(draft).values()
    signed = {
        line.signer.role: signature_as_row(line.signature) for line in found if line.signature
    }
    amended = any(line.amended for line in found)
    status = "AMENDED since it was signed" if amended else "" if signed or not found else "UNSIGNED"
    return FormContents(draft.definition, draft.content, signed, status)


def signed_contents(draft: Draft, chosen: Signature) -> FormContents:
    """Return the form as one signature saw it, with earlier signatures on the same answers."""
    definition, signed = draft.definition, {}
    signers = {signer.role: signer for signer in definition.signers}
    for role, signature in draft.signatures:
        then, now = (
            covered_content(definition, signers[role], s.content) for s in (signature, chosen)
        )
        if then == now:
            signed[role] = signature_as_row(signature)
        if signature is chosen:
            break
    return FormContents(definition, chosen.content, signed, "AS SIGNED", chosen.signed_at)


def superseded_signatures(draft: Draft) -> list[Signature]:
    """Return the signatures that were made on answers that have since changed."""
    signers = {signer.role: signer for signer in draft.definition.signers}
    return [each for role, each in draft.signatures if is_amended(draft, signers[role], each)]


def signature_as_row(signature: Signature) -> Row:
    """Return a signature as plain strings: "name", "title", "strokes" and "at"."""
    who = {"name": signature.name, "title": signature.title, "strokes": signature.strokes}
    return who | {"at": clock.iso(signature.signed_at)}
