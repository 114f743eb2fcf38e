"""A valid entry of every kind, and who may write and read it."""

from datetime import UTC, datetime, timedelta

from tests.support import desk
from tests.support.bundles import seal
from tests.support.cast import (
    APPROVERS,
    CHIEFS,
    DEMOB,
    DOCUMENTATION,
    INSPECTORS,
    JOINED,
    MEMBERS,
    OVERSEERS,
    RECORDERS,
    REVIEWERS,
    STAFF,
    TIMEKEEPERS,
    TRACKERS,
)
from tests.support.people import MET, PASSED, SATISFACTORY, entry

KEEPERS = DOCUMENTATION | {"leader"}
LOG_READERS = DOCUMENTATION | {"supervisor"}
RATERS = CHIEFS | {"supervisor"}


def table(cast):
    """For each kind: valid fields, who may write it, and which other staff may read it."""
    crew, spare, station = {"resource": cast.crew}, cast.spare, {"station": cast.station}
    other, sam = {"resource": spare.resource}, {"name": "Sam", "agency": "Sample"}
    post, place = {"member": spare.id, "position": "time"}, {"name": "Base", "kind": "base"}
    rating, invitation = {"rating": cast.rating}, {"invitation": cast.invitation}
    editors = RECORDERS | {"leader"}
    above, team = {"leader", "supervisor"}, {"team": cast.team}
    timers, proposed = TIMEKEEPERS | RECORDERS | above, {"release_list": cast.proposed}
    changers = APPROVERS | DEMOB | {"supervisor"}
    arriving = entry("checkin", {"station": cast.camp.station, "self": "no", **sam})
    sealed = {"sealed": seal(spare, [arriving], check_in=arriving["id"])}
    return {
        "carry": (sealed, JOINED, STAFF),
        "pass.accept": (sealed, RECORDERS, STAFF),
        "checkin.arrive": ({"station": cast.camp.station}, JOINED, STAFF),
        "incident.edit": ({"number": "1"}, CHIEFS, STAFF),
        "incident.close": ({}, CHIEFS, STAFF),
        "incident.reopen": ({}, CHIEFS, STAFF),
        "periods.set": ({"starts": "0700", "hours": "24"}, CHIEFS, STAFF),
        "station.add": (place, RECORDERS, STAFF),
        "station.edit": (station | place, RECORDERS, STAFF),
        "station.new_code": (station, RECORDERS, STAFF),
        "position.grant": (post, CHIEFS, STAFF),
        "position.withdraw": (post, CHIEFS, STAFF),
        "invitation": ({"position": "time"}, CHIEFS, CHIEFS),
        "invitation.move": ({"member": spare.id}, CHIEFS, CHIEFS),
        "invitation.cancel": (invitation, CHIEFS, CHIEFS),
        "invitation.accept": (invitation | {"name": "Sam"}, JOINED, CHIEFS),
        "device.revoke": ({"device": spare.id}, CHIEFS, CHIEFS),
        "device.sign_out": ({}, JOINED, CHIEFS),
        "entry.accept": ({"entry": cast.held}, CHIEFS, CHIEFS),
        "entry.dismiss": ({"entry": cast.refused}, REVIEWERS, CHIEFS),
        "entry.note": ({"entry": cast.crew}, REVIEWERS, CHIEFS),
        "supervisor.assign": (other | {"supervisor": cast.camp.chief.id}, RECORDERS, STAFF),
        "supervisor.take_on": (other, OVERSEERS, STAFF),
        "checkin": ({"station": cast.camp.station, **sam}, JOINED, STAFF),
        "checkin.edit": (crew | {"contact": "Tac 4"}, editors, STAFF),
        "checkin.add": (crew | {"person_name": "Cole"}, editors, STAFF),
        "checkin.confirm": (crew, RECORDERS, STAFF),
        "checkin.turn_away": (crew | {"reason": "Not ordered"}, RECORDERS, STAFF),
        "checkin.merge": (other | {"into": cast.crew}, RECORDERS, STAFF),
        "checkin.attach": (other | {"into": cast.crew}, RECORDERS, STAFF),
        "checkin.unmerge": ({"resource": cast.duplicate}, RECORDERS, STAFF),
        "team.hand_over": (crew | {"name": "Cole"}, TRACKERS | {"leader"}, STAFF),
        "team.join": ({"team": cast.team_code}, JOINED - {"leader"}, STAFF),
        "person.rename": ({"member": spare.id, "name": "Sam"}, CHIEFS, STAFF),
        "conflict.leave": ({"conflict": cast.conflict}, REVIEWERS, STAFF),
        "demob.undo": ({"resource": cast.released}, DEMOB, STAFF),
        "checkin.distinct": (crew, RECORDERS, STAFF),
        "checkin.sign": (station, RECORDERS, STAFF),
        "log": (crew | {"text": "Briefing"}, KEEPERS, LOG_READERS),
        "log.correct": ({"line": cast.line, "text": "Briefing"}, KEEPERS, LOG_READERS),
        "log.strike": ({"line": cast.line}, KEEPERS, LOG_READERS),
        "log.roster": (crew | {"roster_name": "Cole"}, KEEPERS, LOG_READERS),
        "log.sign": (crew, KEEPERS, LOG_READERS),
        "rating": (crew | MET, RATERS, CHIEFS),
        "rating.discuss": (rating | {"discussion": "declined"}, {"supervisor"}, RATERS),
        "rating.acknowledge": (rating, {"leader"}, RATERS),
        "demob.defaults": ({"units": "time"}, DEMOB, STAFF),
        "demob.start": (other, DEMOB, STAFF),
        "demob.change": (crew | {"units": "time"}, DEMOB, STAFF),
        "demob.cancel": (crew, DEMOB, STAFF),
        "demob.sign": (
            crew | {"unit": "supply", "remarks": "Radio is back"},
            DEMOB | {"supply"},
            STAFF,
        ),
        "demob.hold": (crew | {"unit": "supply", "reason": "Radio"}, DEMOB | {"supply"}, STAFF),
        "demob.release": ({"resource": cast.ready}, DEMOB, STAFF),
        "demob.travel": (crew | {"method": "Bus"}, DEMOB | {"leader"}, STAFF),
        "status": (crew | {"status": "available"}, TRACKERS | above | {"communications"}, STAFF),
        "status.sign": ({}, TRACKERS | {"communications"}, STAFF),
        "place.add": ({"name": "West Camp", "kind": "camp"}, TRACKERS, STAFF),
        "place.edit": ({"place": cast.place, "name": "Division Z"}, TRACKERS, STAFF),
        "card.edit": (crew | {"manifest": "yes"}, TRACKERS | DEMOB | {"leader"}, STAFF),
        "team.form": (crew | {"kind": "task_force", "leader": spare.resource}, TRACKERS, STAFF),
        "team.add": (team | crew, TRACKERS, STAFF),
        "team.remove": (team | {"resource": cast.units[0]}, TRACKERS, STAFF),
        "team.relieve": (team | {"leader": spare.resource}, TRACKERS, STAFF),
        "team.rename": (team | {"name": "Ridge Task Force"}, TRACKERS, STAFF),
        "team.disband": (team, TRACKERS, STAFF),
        "shift.start": (crew, timers, STAFF),
        "shift.end": (crew, timers, STAFF),
        "shift.strike": ({"mark": cast.mark}, timers, STAFF),
        "limits.set": ({"span": "5"}, TIMEKEEPERS, STAFF),
        "roll.start": ({"place": cast.place}, STAFF, STAFF),
        "roll.answer": (crew | {"call": cast.call, "count": "2"}, STAFF | {"leader"}, STAFF),
        "roll.close": ({"call": cast.call}, STAFF, STAFF),
        "order.add": ({"name": "Engine 9", "kind": "engine"}, RECORDERS, STAFF),
        "order.import": (
            {"row_id": cast.order, "row_name": "Sam", "row_kind": "crew"},
            RECORDERS,
            STAFF,
        ),
        "vehicle.add": (sam, INSPECTORS | TRACKERS, STAFF),
        "vehicle.edit": (crew | {"licence": "X1"}, INSPECTORS | TRACKERS | {"leader"}, STAFF),
        "vehicle.sign": ({}, INSPECTORS, STAFF),
        "inspection": (crew | PASSED, INSPECTORS, STAFF),
        "inspection.repair": ({"inspection": cast.inspection, "note": "Pads"}, INSPECTORS, STAFF),
        "release.propose": (crew, STAFF, STAFF),
        "release.strike": (proposed | other, changers, STAFF),
        "release.approve": (proposed, APPROVERS, STAFF),
        "release.decline": (proposed | {"reason": "Still needed"}, changers, STAFF),
        "release.start": ({"release_list": cast.approved}, DEMOB, STAFF),
        "rating.crew": (crew | SATISFACTORY, RATERS, CHIEFS),
        **_of_the_plan(cast),
        **{
            definition.kind(part): (
                cast.forms.fields(definition, part),
                desk.EDITORS.get(definition.kind(part), desk.EDITORS[definition.number]) or MEMBERS,
                desk.READERS.get(definition.number, STAFF),
            )
            for definition, part in desk.parts()
        },
    }


def _of_the_plan(cast):
    medical, tomorrow = {"number": "206"}, (datetime.now(UTC) + timedelta(days=1)).isoformat()
    row = medical | {"table": "hospitals", "row": "any"}
    doctors, said = desk.EDITORS["206"], {"subject": "Hose", "text": "Two lengths"}
    parties, request = DOCUMENTATION | {"supervisor"}, {"request": cast.request}
    fillers = desk.EDITORS["213rr.logistics"] | {"procurement", "resources"}
    return {
        "form.copy": (medical | {"period": tomorrow}, doctors, STAFF),
        "form.refresh": (medical, doctors, STAFF),
        "form.remove": (row, doctors, STAFF),
        "form.put_back": (row, doctors, STAFF),
        "form.follow": (
            {"number": "203", "part": "command", "names": "safety"},
            desk.EDITORS["203"],
            STAFF,
        ),
        "form.sign": (medical | {"role": "approved"}, CHIEFS | {"safety"}, STAFF),
        "form.start": ({"number": "209"}, desk.EDITORS["209"], STAFF),
        "form.discard": ({"number": "209", "sheet": cast.started}, desk.EDITORS["209"], STAFF),
        "form.undiscard": ({"number": "209", "sheet": cast.started}, desk.EDITORS["209"], STAFF),
        "plan.copy": ({"period": tomorrow}, CHIEFS, STAFF),
        "plan.publish": ({"note": "Safety"}, {"incident_commander"}, STAFF),
        "217a.import": ({"row_key": "a", "row_name": "Tac 1"}, desk.EDITORS["217a"], STAFF),
        "message": (said | {"to": "supervisor"}, MEMBERS, parties),
        "message.read": ({"message": cast.message}, {"supervisor"}, parties),
        "message.reply": ({"message": cast.message, "text": "Yes"}, {"supervisor"}, parties),
        "message.approve": ({"message": cast.to_approve}, {"supervisor"}, parties | {"supply"}),
        "message.stop": ({"message": cast.to_approve, "reason": "No"}, {"supervisor"}, parties),
        "request": ({"item_description": "Hose", "location": "DP-4"}, MEMBERS, STAFF),
        "request.close": (request | {"reason": "No"}, desk.EDITORS["213rr"] | {"leader"}, STAFF),
        "request.fill": (request, fillers, STAFF),
        "request.expect": (request | {"name": "Tender 9", "kind": "equipment"}, fillers, STAFF),
    }
