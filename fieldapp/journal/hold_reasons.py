"""Why an entry is held for the Planning chief or commander, in words for the desk and the phone."""

from typing import NamedTuple

CUT_OFF, LAPSED, TOO_SLOW = "cut off", "lapsed", "too slow"
# Unlike the others, this is tried afresh each time that its phone sends it.
RESTORED = "restored"


class Reason(NamedTuple):
    for_the_desk: str
    for_the_phone: str


REASONS = {
    CUT_OFF: Reason(
        "its phone was cut off",
        "This phone was cut off, so the command post has to accept this first.",
    ),
    LAPSED: Reason(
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
