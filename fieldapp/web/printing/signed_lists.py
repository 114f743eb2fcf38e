"""A form that is a list worked out from other records, and that its preparer signs as it stands."""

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
_ROWS_ON_A_SHEET = 300


class SignListing(EntryForm):
    intro = "Your signature covers the list as this page shows it."
    version = Hidden()
    signature = SignatureField()


@dataclass
class Listing:
    key: str
    # Plain JSON, with the list in "rows".
    content: dict[str, Any]

    @property
    def version(self) -> str:
        return hashlib.sha256(json.dumps(self.content, sort_keys=True).encode()).hexdigest()[:16]

    @cached_property
    def signatures(self) -> list[Signature]:
        return signatures.signatures_on(self.key)

    def amended(self, signature: Signature) -> bool:
        return bool(signature.content != self.content)

    def sign(self, context: Context, form: SignListing) -> None:
        same = form.version.data in {"", self.version}
        context.require(
            same, "version", "The list has changed. Close this, read it, and sign again"
        )
        content = context.recall("content", self.content)
        signatures.sign(context, form.signature.data, self.key, content=content)

    def versions(self) -> list[int | None]:
        """What the package holds: the list as it stands, and as it was signed if that differs."""
        earlier = (s.id for s in self.signatures if s is not self.signatures[-1] or self.amended(s))
        return [None, *earlier]

    def sheets(
        self, sheet: Sheet, signed: int | None
    ) -> Iterator[tuple[Sheet, int, dict[str, Any]]]:
        """Each sheet, the number of rows before it, and the content that it is a part of."""
        shown = next((each for each in self.signatures if each.id == signed), None)
        last = shown or next(reversed(self.signatures), None)
        if shown:
            sheet = replace(sheet, title=f"{sheet.title} as signed", status=["AS SIGNED"])
        elif last is None or self.amended(last):
            sheet.status.append("AMENDED since it was signed" if last else "UNSIGNED")
        content = shown.content if shown else self.content
        starts = range(0, len(content["rows"]) or 1, _ROWS_ON_A_SHEET)
        for number, first in enumerate(starts, 1):
            several = [f"Sheet {number} of {len(starts)}"] if len(starts) > 1 else []
            part = replace(sheet, status=[*sheet.status, *several], notes=[])
            rows = content["rows"][first : first + _ROWS_ON_A_SHEET]
            part.data = {**part.header(), "rows": rows, "signed": part.signed(last)}
            yield part, first, content


def blank(incident: Incident, number: str) -> Sheet:
    sheet = Sheet(incident, number, f"ICS {number} blank")
    sheet.data = {**sheet.header(), "rows": [], "signed": sheet.signed(None)}
    return sheet
