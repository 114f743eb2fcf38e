"""An incident with one of every role and one of every record, for trying each as each."""

import re
from contextlib import contextmanager

from fieldapp.core import db
from fieldapp.core.access.permissions import POSITIONS
from fieldapp.field.checkin import team_codes
from fieldapp.journal.models import Conflict
from fieldapp.resources.models import Resource
from tests.support import access, desk
from tests.support.people import MET, PASSED, SATISFACTORY, entry, upload


class Cast:
    def __init__(self, camp, other_camp, text="Sample"):
        """Every name and remark on the incident has `text` in it."""
        self.camp, chief = camp, camp.chief
        self.people = {key: camp.staff(key, f"{text} {key}") for key in POSITIONS}
        details = dict.fromkeys(("agency", "contact", "position", "remarks", "home_unit"), text)
        leader = camp.member(text, kind="crew", identifier=text, person_name=text + "s", **details)
        self.people |= {
            "leader": leader,
            "member": camp.member(f"{text} member"),
            "arrival": camp.arrival(f"{text} arrival", order_number=text),
            "outsider": other_camp.chief,
        }
        supervisor, lost = self.people["supervisor"], camp.member(f"{text} lost")
        self.crew, self.spare = leader.resource, camp.member(f"{text} spare")
        supervisor.do("supervisor.take_on", resource=self.crew)
        chief.do("incident.edit", name=text, number=text, agency=text)
        self.station = chief.do("station.add", name=text, kind="base", place=text)
        self.line = leader.do("log", text=text, place=text)
        leader.do("log.sign", signature_name=text)
        self.rating = supervisor.do(
            "rating", resource=self.crew, discussion="share", remarks=text, **MET
        )
        chief.do("demob.start", resource=self.crew, units="supply", remarks=text)
        chief.do("demob.hold", resource=self.crew, unit="supply", reason=text)
        self.ready = camp.member(f"{text} ready").resource
        chief.do("demob.start", resource=self.ready, units=[])
        self.second_thoughts(text)
        self.desk(text)
        self.plan(text)
        self.invitation = chief.do("invitation", position="time")
        self.link = re.search(r"/join/\w+", chief.html(f"invitations/{self.invitation}"))[0]
        self.refused = leader.attempt("checkin.edit", personnel=text)["id"]
        chief.do("device.revoke", device=lost.id)
        self.held = lost.send(entry("log", {"text": text}))[0]["id"]
        self.text = text
        for feature in access.declared():
            feature.prepare(self)

    def second_thoughts(self, text):
        camp, chief = self.camp, self.camp.chief
        self.duplicate = camp.walk_up(text, kind="crew", identifier=text)
        chief.do("checkin.merge", resource=self.duplicate, into=self.crew)
        chief.do("checkin.turn_away", resource=self.duplicate, reason=text)
        self.conflict = Conflict.get(Conflict.subject == self.crew).id
        self.released = camp.walk_up(f"{text} released")
        chief.do("demob.start", resource=self.released, units=[])
        for kind in ("demob.cancel", "demob.undo", "demob.release"):
            chief.do(kind, resource=self.released, reason=text)
        self.team_code = team_codes.code_for(Resource.get_by_id(self.crew))
        self.started = chief.do("form.start", number="209")

    def desk(self, text):
        chief, supervisor, crew = (
            self.camp.chief,
            self.people["supervisor"],
            {"resource": self.crew},
        )
        self.place = chief.do("place.add", name=f"{text} division", kind="division")
        chief.do("status", place=self.place, note=text, **crew)
        self.mark = chief.do("shift.end", operator=text, **crew)
        chief.do("card.edit", weight=text, **crew)
        self.order = chief.do("order.add", name=text, kind="crew", agency=text, order_number=text)
        self.units = [
            chief.do("vehicle.add", name=f"{text} {n}", agency=text, make=text) for n in "ab"
        ]
        boss = self.camp.member(f"{text} boss").resource
        self.team = chief.do(
            "team.form", kind="task_force", leader=boss, resource=self.units, note=text
        )
        self.call = chief.do("roll.start", message=text)
        chief.do("roll.answer", call=self.call, resource=boss, count="0", note=text)
        failed = PASSED | {"item_8": "fail", "comment_8": text, "licence": text}
        self.inspection = chief.do("inspection", **crew, **failed)
        self.proposed, self.approved = (
            supervisor.do("release.propose", resource=[self.spare.resource, boss], remarks=text)
            for _ in "ab"
        )
        chief.do("release.approve", release_list=self.approved)
        supervisor.do("rating.crew", outstanding=text, **crew, **SATISFACTORY)
        roster = f'Name,Agency\n"{text.replace(chr(34), chr(34) * 2)}",Sample'
        self.upload = upload(chief, roster.encode(), text).location.rpartition("/")[2]

    def plan(self, text):
        commander, leader = self.people["incident_commander"], self.people["leader"]
        self.forms = desk.Forms(commander, self.place, self.camp)
        for definition, part in desk.parts():
            commander.do(
                definition.kind(part), **self.forms.fields(definition, part, lambda _: text)
            )
        self.published = commander.do("plan.publish")
        commander.do("202.objectives", text=f"{text} again")
        said = {"subject": text, "text": text}
        self.message = leader.do("message", to="supervisor", **said)
        self.to_approve = leader.do("message", to="supply", approver="supervisor", **said)
        self.request = leader.do("request", item_description=text, location=text)
        for role in ("approved", "logistics"):
            commander.do("form.sign", number="213rr", sheet=self.request, role=role)


@contextmanager
def undone():
    """Everything done inside is rolled back, so each role meets the same incident."""
    with db.database.atomic() as transaction:
        yield
        transaction.rollback()
