"""Moments that other features act on. Each is sent with the entry's context, inside its commit."""

from blinker import Signal

# A member has checked themselves in. With: resource.
claimed = Signal()
# A recorder is about to merge two cards. With: duplicate, kept. May refuse.
merging = Signal()
# Cards have been merged or unmerged. It is sent with no context. With: ids, of all that changed.
relinked = Signal()
# Someone has scanned the code of a team formed on the incident. With: resource, team.
joining = Signal()
# A recorder has confirmed a check-in. With: resource, and card: an id, "none", or "" for any.
confirmed = Signal()
# A recorder has confirmed an expected card itself, which checks it in. With: resource, station.
arriving = Signal()
# A crew that checked in on the road has scanned a poster. With: resource, station, and trusted:
# whether that poster's code is current.
scanned_in = Signal()
