"""Takes redacted words out of a bundle, which the server could otherwise still decrypt.

The bundle is sealed again and not dropped, because a held one may be the only copy of the rest.
"""

from collections.abc import Callable

from fieldapp.core.incidents.models import Incident
from fieldapp.forms import TEXT_LIMIT, Values
from fieldapp.journal.bundles import sealing
from fieldapp.journal.envelope import Envelope


def sift_bundle(incident: Incident, fields: Values, sift: Callable[[Envelope], Values]) -> Values:
    """Return a carrying entry's fields, with `sift` applied to each entry in its bundle."""
    text = "".join("".join(fields.get("sealed", "")).split())
    try:
        bundle = sealing.unseal(text, incident)
    except sealing.BrokenBundle:
        return fields
    entries = [
        raw if (sifted := sift(each)) == each.fields else raw | {"fields": sifted}
        for each, raw in zip(bundle.envelopes, bundle.raw_entries, strict=True)
    ]
    if all(new is old for new, old in zip(entries, bundle.raw_entries, strict=True)):
        return fields
    text = sealing.reseal(text, bundle.claim, entries)
    pieces = [text[n : n + TEXT_LIMIT] for n in range(0, len(text), TEXT_LIMIT)]
    return {**fields, "sealed": pieces}
