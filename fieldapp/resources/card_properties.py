"""The properties that need only a card's own columns, shared by `Resource` and `CachedCard`."""

from datetime import datetime
from typing import Any

from fieldapp.resources.vocabulary import EN_ROUTE, KINDS, STATUSES, TEAMS


class CardProperties:
    __slots__ = ()

    # The columns that the properties read. Each subclass declares them with their real types.
    id: Any
    linked: Any
    kind: Any
    kind_detail: Any
    name: Any
    leader: Any
    order_number: Any
    status: Any
    place: Any
    station_id: Any
    team_number: Any
    ordered_at: Any
    checked_in_at: Any
    released_at: Any
    turned_away_at: Any

    @property
    def ids(self) -> list[str]:
        """The card's id, then those of the check-ins merged into it. Records may point to any."""
        return [self.id, *self.linked.split()]

    @property
    def person(self) -> str:
        """The name of the person that the card is, or who leads it."""
        return str(self.leader or self.name)

    @property
    def expected(self) -> bool:
        return bool(self.status == "expected")

    @property
    def order_placed(self) -> datetime | None:
        """When it was ordered. For an expected card, the default is when it was entered."""
        placed: datetime | None = self.ordered_at or (self.checked_in_at if self.expected else None)
        return placed

    @property
    def formed(self) -> bool:
        """Whether this is a team that was formed on the incident, and so never checked in."""
        return self.team_number is not None

    @property
    def gone(self) -> bool:
        """Whether the resource has been released or turned away."""
        return bool(self.released_at or self.turned_away_at)

    @property
    def place_id(self) -> str:
        """Where the resource is: en route, at its last reported place, or else at its station."""
        return EN_ROUTE if self.expected else self.place or self.station_id or ""

    @property
    def status_label(self) -> str:
        return "Disbanded" if self.formed and self.released_at else STATUSES[self.status]

    @property
    def kind_label(self) -> str:
        return KINDS[self.kind]

    @property
    def described(self) -> str:
        """What the resource is, in words like "Dozer", "Crew" or "Engine strike team"."""
        if self.kind in TEAMS and self.kind_detail:
            return f"{self.kind_detail} {self.kind_label.lower()}"
        return self.kind_detail or self.kind_label

    @property
    def label(self) -> str:
        """The request number and the name, like "E-12 Engine 52"."""
        return f"{self.order_number} {self.name}".strip()
