"""Acting out the practice incident: sending entries as its people, at times in the past."""

from datetime import datetime, timedelta

from fieldapp.core import clock
from fieldapp.core.access import devices
from fieldapp.core.access.actor import Actor
from fieldapp.core.access.models import Member
from fieldapp.forms import Values
from fieldapp.journal.apply import submit
from fieldapp.setup.admin import actions
from fieldapp.site.practice import roles


class Stage:
    """Creates the practice incident, and sends entries to it as any of its people.

    People are named by short keys, like "crew" or "recorder".
    """

    def __init__(self, details: dict[str, object]) -> None:
        self.now = clock.now().replace(second=0, microsecond=0)
        self.incident = actions.create_incident(
            details, station="Black Lodge Staging", at=self.ago(50)
        )
        # The poster code of the first station.
        self.staging = self.incident.stations()[0].code
        self.cast = {"office": actions.administrator_actor(self.incident)}
        # The ids of the cards and places made so far, by a person's key or a place's name.
        self.ids: dict[str, str] = {}

    def ago(self, hours: float) -> datetime:
        return self.now - timedelta(hours=hours)

    def do(self, who: str, hours_ago: float, kind: str, fields: Values) -> str:
        """Send an entry as `who`, who joins first if they are new, and return the entry's id."""
        if who not in self.cast:
            member = Member.create(id=roles.member_id(who), incident=self.incident)
            self.cast[who] = Actor.for_device(devices.join(self.incident, member=member))
        return submit(self.cast[who], kind, fields, self.ago(hours_ago))

    def check_in(self, who: str, card: Values, hours_ago: float, station: str = "") -> None:
        fields = {**card, "station": station or self.staging}
        self.ids[who] = self.do(who, hours_ago, "checkin", fields)

    def grant(self, position: str, hours_ago: float) -> None:
        """Grant a position to the person whose key is that position."""
        fields = {"member": roles.member_id(position), "position": position}
        self.do("office", hours_ago, "position.grant", fields)
