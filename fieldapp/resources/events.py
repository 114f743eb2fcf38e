"""Moments that other features act on. Each is sent with the entry's context, inside its commit."""

from blinker import Signal

# A member has checked themselves in. With: resource.
claimed = Signal()
# A duplicate is about to be folded into another record. With: duplicate, kept. May refuse.
merging = Signal()
# A recorder has confirmed a check-in. With: resource, and card: an id, "none", or "" for any.
confirmed = Signal()
# A recorder has confirmed an expected card itself, which checks it in. With: resource, station.
arriving = Signal()
# A crew that checked in on the road has scanned a poster. With: resource, station, and trusted:
# whether that poster's code is current.
scanned_in = Signal()
