"""Forms that are lists computed from other records, and that their preparer signs as they are."""

import hashlib
import json
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from fieldapp.core.incidents.models import Incident
from fieldapp.forms import EntryForm, Hidden, SignatureField
from fieldapp.journal import Context, signatures
from fieldapp.journal.models import Signature
from fieldapp.web.printing.sheets import Sheet

# Typst's memory grows with a sheet, so a longer list goes on a further sheet.
_ROWS_PER_SHEET = 300


class SignListing(EntryForm):
    """The base of an entry form that signs a `Listing`."""

    intro = "Your signature covers the list as this page shows it."
    version = Hidden(
        description=(
            "The version of the list that the signer saw, as its page gives it. The signature is "
            "refused if the list has changed since. By default, the list is signed as it is when "
            "the entry arrives."
        )
    )
    signature = SignatureField()


@dataclass
class Listing:
    """A computed list as it is now, and the signatures that have been made on it."""

    # The `Signature.record` under which it is signed.
    key: str
    # Plain JSON, with the list in "rows". Each signature stores a copy.
    content: dict[str, Any]

    @property
    def version(self) -> str:
        return hashlib.sha256(json.dumps(self.content, sort_keys=True).encode()).hexdigest()[:16]

    @cached_property
    def signatures(self) -> list[Signature]:
        return signatures.signatures_on(self.key)

    def amended(self, signature: Signature) -> bool:
        """Return whether the list has changed since a signature was made."""
        return bool(signature.content != self.content)

    def sign(self, context: Context, form: SignListing) -> None:
        """Sign the list, or refuse if it is no longer the version that the signer saw."""
        same = form.version.data in {"", self.version}
        context.require(
            same, "version", "The list has changed. Close this, read it, and sign again"
        )
        content = context.recall("content", self.content)
        signatures.sign(context, form.signature.data, self.key, content=content)

    def versions(self) -> list[int | None]:
        """Return the versions that the incident package holds, as values of `signed` for `sheets`.

        None is the list as it is now. The rest are the ids of its signatures, except that the
        latest is left out if nothing has changed since.
        """
        earlier = (s.id for s in self.signatures if s is not self.signatures[-1] or self.amended(s))
        return [None, *earlier]

    def sheets(
        self, sheet: Sheet, signed: int | None
    ) -> Iterator[tuple[Sheet, int, dict[str, Any]]]:
        """Yield each printed sheet, the number of rows before it, and the whole list's content.

        `signed` is the id of a signature, to print the list as that signature saw it.
        """
        shown = next((each for each in self.signatures if each.id == signed), None)
        last = shown or next(reversed(self.signatures), None)
        if shown:
            sheet = replace(sheet, title=f"{sheet.title} as signed", status=["AS SIGNED"])
        elif last is None or self.amended(last):
            sheet.status.append("AMENDED since it was signed" if last else "UNSIGNED")
        content = shown.content if shown else self.content
        starts = range(0, len(content["rows"]) or 1, _ROWS_PER_SHEET)
        for number, first in enumerate(starts, 1):
            several = [f"Sheet {number} of {len(starts)}"] if len(starts) > 1 else []
            part = replace(sheet, status=[*sheet.status, *several], notes=[])
            rows = content["rows"][first : first + _ROWS_PER_SHEET]
            part.data = {**part.header(), "rows": rows, "signed": part.signed(last)}
            yield part, first, content


def blank(incident: Incident, number: str) -> Sheet:
    """Return the blank of such a form, whose template is named after its number."""
    sheet = Sheet(incident, number, f"ICS {number} blank")
    sheet.data = {**sheet.header(), "rows": [], "signed": sheet.signed(None)}
    return sheet
