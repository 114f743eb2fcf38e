"""Imports a bundle from a file, which staff upload or name on the command line."""

import hashlib

from fieldapp.core.access import devices
from fieldapp.core.access.actor import Actor
from fieldapp.forms import TEXT_LIMIT
from fieldapp.journal.apply import apply
from fieldapp.journal.bundles import actions, sealing
from fieldapp.journal.envelope import Envelope


def import_bundle(actor: Actor, data: bytes, *, dry_run: bool = False) -> list[str]:
    """Apply the bundle with `actor` as its carrier, and return a report as lines of text.

    Raise `sealing.BrokenBundle` if the bundle cannot be opened.
    """
    text = sealing.as_text(data)
    bundle = sealing.unseal(text, actor.incident)
    before = actions.count_outcomes(bundle)
    count = len(bundle.envelopes)
    if dry_run:
        return [
            f"A bundle of {count:,}, of which {before['waiting']:,} are not here yet.",
            "This was a dry run, so nothing was imported.",
        ]
    # The id comes from the content, so importing the same file again is a harmless repeat.
    entry_id = hashlib.sha256(f"{actor.member.id} {text}".encode()).hexdigest()
    pieces = [text[n : n + TEXT_LIMIT] for n in range(0, len(text), TEXT_LIMIT)]
    apply(actor, [Envelope("carry", {"sealed": pieces}, id=entry_id)])
    after = actions.count_outcomes(bundle)
    device = devices.find(bundle.claim)
    outcomes = {
        "New": after["applied"] - before["applied"],
        "Here already": before["applied"],
        "Refused, and shown in Sync health": after["refused"],
        "Held in Sync health, because that phone is blocked": after["held"],
        "Waiting for other entries, so import this file again later": after["waiting"],
    }
    author = device.member.shown_name if device else ""
    return [
        f"{count:,} {'entry' if count == 1 else 'entries'} from {author}.",
        *(f"{words}: {number:,}." for words, number in outcomes.items() if number),
    ]
