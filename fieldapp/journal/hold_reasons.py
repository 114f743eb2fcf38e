"""The reasons for holding an entry for the Planning chief or commander.

Each is worded once for the staff who review the entry, and once for its author's phone.
"""

from typing import NamedTuple

# These keys are stored in `UnappliedEntry.held_for`.
CUT_OFF = "cut off"
RIGHT_LOST = "lapsed"
TOO_SLOW = "too slow"
# An entry held for this reason, unlike the others, is tried afresh each time that it is sent.
RESTORED = "restored"


class Reason(NamedTuple):
    for_staff: str
    for_author: str


REASONS = {
    CUT_OFF: Reason(
        "its phone is blocked",
        "This phone is blocked, so the command post has to accept this first.",
    ),
    RIGHT_LOST: Reason(
        "its author may no longer do this",
        "Your position or your people changed before this arrived, so the Planning chief has to "
        "accept it. It is kept.",
    ),
    RESTORED: Reason(
        "since the restore, something that it needs has not come back",
        "It needs something that has not come back since the server was restored.",
    ),
    TOO_SLOW: Reason(
        "the server took too long over it",
        "The server took too long over this, and set it aside for the command post. It is kept.",
    ),
}
