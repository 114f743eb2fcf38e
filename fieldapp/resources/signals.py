"""Signals that let other features react to check-ins and merges.

Each is sent inside the entry's transaction. The sender is the entry's `Context`, except where a
comment says otherwise.
"""

from blinker import Signal

# A member has checked themselves in. Argument: `resource`.
claimed = Signal()
# A recorder is about to merge two cards, and a receiver may refuse. Arguments: `duplicate`, `kept`.
merging = Signal()
# Cards have been merged or unmerged. The sender is None. Argument: `ids`, of every check-in whose
# links changed.
relinked = Signal()
# Someone has checked in by the code of a team formed on the incident. Arguments: `resource`,
# `team`.
joining = Signal()
# A recorder has confirmed a check-in. Arguments: `resource`, and `card`, which is the id of the
# expected card that it takes over, "none" for no card, or "" for any that matches.
confirmed = Signal()
# A recorder has confirmed an expected card itself, which checks it in. Arguments: `resource`,
# `station`.
arriving = Signal()
# A crew that checked in on the road has scanned a station's poster. Arguments: `resource`,
# `station`, and `trusted`, which is whether that poster's code is current.
scanned_in = Signal()
