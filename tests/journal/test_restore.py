"""After a restore, the incident comes back the same whichever phone returns first."""

import itertools
import json
import random
import shutil

import pytest

from fieldapp.core import db
from fieldapp.core.access.models import Device, Grant
from fieldapp.core.incidents.models import Incident, Station
from fieldapp.desk.models import Document, FormRow
from fieldapp.field.activity.models import LogLine, SignedLog
from fieldapp.field.demob.inspections.models import Inspection
from fieldapp.field.demob.models import Checkout, SignOff, Travel
from fieldapp.field.demob.releases.models import Proposed, ReleaseList
from fieldapp.field.ratings.models import Rating
from fieldapp.journal.models import EditConflict, Entry, Signature
from fieldapp.ops.backups import restore, snapshots, transfer, upgrade
from fieldapp.resources.limits import Limits
from fieldapp.resources.models import Remark, Resource, ShiftMark, StatusChange
from fieldapp.sections.messages.models import Message
from fieldapp.sections.planning.models import Plan, PlanPage
from fieldapp.tracking.board.models import Place
from fieldapp.tracking.rollcall.models import Asked, RollCall
from fieldapp.tracking.teams.models import Membership
from tests.support.bundles import seal
from tests.support.people import MET, PASSED, SATISFACTORY, Person, entry, imported
from tests.support.planning import seen, small_plan

# Places in the journal, and what is worked out from the order of arrival, may differ.
MAY_DIFFER = {"seq", "first_seq", "struck_seq", "version", "link", "salt", "follows", "twin"}
MAY_DIFFER |= {"settled", "touched", "merged_seq"}
NUMBERED = {"unit", "signature", "prepared", "release", "discussed", "approval", "repair"}


def rows(model, *names):
    fields = [f for f in model._meta.sorted_fields if f.name not in MAY_DIFFER | NUMBERED]
    fields = [f for f in fields if f.name in names or (not names and f.field_type != "AUTO")]
    found = model.select(*fields).dicts()
    return sorted(json.dumps(row, sort_keys=True, default=str) for row in found)


def state():
    whole = (
        Entry,
        Resource,
        LogLine,
        SignedLog,
        Checkout,
        SignOff,
        Travel,
        Rating,
        Grant,
        EditConflict,
    )
    whole += (Station, Place, StatusChange, ShiftMark, Remark, Limits, Membership)
    whole += (RollCall, Asked, ReleaseList, Proposed, Inspection)
    whole += (Document, FormRow, Plan, PlanPage, Message)
    return {model.__name__: rows(model) for model in whole} | {
        "devices": rows(Device, "id", "member", "revoked_at"),
        "signatures": rows(Signature, "entry_id", "name", "title", "content"),
        "incident": rows(Incident, "number", "closed_at"),
    }


@pytest.fixture
def outboxes(monkeypatch):
    """Like a phone, each person keeps what was applied, with its stamp."""
    kept = {}

    def send(person, *entries):
        reply = person.sync(list(entries), stamps=True).json
        for each in entries:
            if stamp := reply["stamps"].get(each["id"]):
                copy = each | {"stamp": stamp, "resent": True}
                kept.setdefault(person.token, {})[each["id"]] = copy
        return reply["receipts"]

    monkeypatch.setattr(Person, "send", send)
    return kept


@pytest.fixture
def go_back(app, camp, tmp_path):
    config = app.config["FIELDAPP"]
    with transfer.as_file(config) as source:
        snapshots.back_up(source, tmp_path / "backup")

    def restored():
        if config.database_url:
            db.database.execute_sql("DROP SCHEMA public CASCADE; CREATE SCHEMA public")
        db.close_database()
        shutil.rmtree(config.data, ignore_errors=True)
        restore.restore(config, tmp_path / "backup")
        upgrade.open_data(config)

    return restored


def a_busy_day(camp):
    chief = camp.chief
    recorder, supply, demob = (camp.staff(key) for key in ("recorder", "supply", "demob"))
    crew = camp.arrival("Olsen", kind="crew", identifier="Crew 1", person_name="Ames")
    it = {"resource": crew.resource}
    chief.do("checkin.turn_away", reason="By mistake", **it)
    recorder.do("checkin.confirm", **it)
    for person, contact in ((crew, "Tac 1"), (recorder, "Tac 2"), (chief, "Tac 3")):
        person.do("checkin.edit", contact=contact, seen='{"contact": ""}', **it)
    crew.do("checkin.add", person_name="Bell")
    twice = camp.arrival("Ames")
    twice.do("log", text="On a second phone")
    recorder.do("checkin.merge", resource=twice.resource, into=chief.resources()["Ames"]["id"])
    alone = camp.member("Cole")
    recorder.do("checkin.attach", resource=alone.resource, into=crew.resource)
    chief.do("checkin.attach", resource=alone.resource)
    recorder.do("checkin.sign", station=chief.entries("station.add")[0]["id"])
    supervisor = camp.supervisor_of(crew)
    chief.do("log.correct", line=crew.do("log", text="To DP-3"), text="To DP-4")
    crew.do("log.sign")
    crew.do("log", text="Late")
    rating = supervisor.do("rating", discussion="share", **it, **MET)
    crew.do("rating.acknowledge", rating=rating)
    recorder.do("supervisor.assign", supervisor=demob.id, **it)
    demob.do("demob.start", units="time", **it)
    demob.do("demob.cancel", **it)
    camp.staff("demob", "Second desk").do("demob.start", units="time", **it)
    chief.do("demob.change", units=["time", "supply"], **it)
    chief.do("demob.hold", unit="supply", reason="Radio", **it)
    supply.do("demob.sign", unit="supply", **it)
    demob.do("demob.sign", unit="time", **it)
    crew.do("demob.travel", destination="Ryan")
    demob.do("demob.release", **it)
    crew.do("checkin", station=camp.station, name="Olsen", agency="Sample", self="yes")
    chief.do("position.withdraw", member=supply.id, position="supply")
    chief.do("device.revoke", device=supervisor.id)
    recorder.do("station.new_code", station=chief.entries("station.add")[0]["id"])
    chief.do("incident.close")


def a_day_at_the_desk(camp):
    chief = camp.chief
    desk, staging, ground, demob = map(
        camp.staff, ("resources", "staging", "ground_support", "demob")
    )
    place = desk.do("place.add", name="Division A", kind="division")
    staging.do("place.add", name="West", kind="camp")
    desk.do("order.add", name="Crew 7", kind="crew", order_number="C-7", personnel="3")
    crew = camp.arrival("Olsen", order_number="C-7")
    staging.do("checkin.confirm", resource=crew.resource)
    crew.do("status", place="Division A")
    chief.do("place.edit", place=place, name="Division Z")
    crew.do("checkin.add", person_name="Ames")
    desk.do("shift.strike", mark=crew.do("shift.end"))
    staging.do("checkin.confirm", resource=chief.do("order.add", name="Bus 2", kind="equipment"))
    engines = [camp.member(f"Boss {n}", kind="engine", identifier=f"Engine {n}") for n in range(3)]
    ids, foster, rose = [each.resource for each in engines], *map(camp.member, ("Foster", "Rose"))
    team = desk.do("team.form", kind="strike_team", leader=foster.resource, resource=ids[:2])
    engines[0].do("status", status="os_mech")
    foster.do("status", resource=team, place=place)
    staging.do("team.add", team=team, resource=ids[2])
    chief.do("team.relieve", team=team, leader=rose.resource)
    call = chief.do("roll.start", place=place)
    for person, count in ((crew, "2"), (desk, "3")):
        person.do("roll.answer", call=call, resource=crew.resource, count=count)
    demob.do("roll.close", call=call)
    rose.do("shift.end", resource=team)
    desk.do("team.rename", team=team, name="Ridge")
    staging.do("team.remove", team=team, resource=ids[1])
    chief.do("team.disband", team=team)
    staging.do("team.form", kind="task_force", leader=rose.resource, resource=ids[1])
    desk.do("status.sign")
    supervisor = camp.supervisor_of(crew, engines[0])
    supervisor.do("rating.crew", resource=crew.resource, **SATISFACTORY)
    listed = {"release_list": supervisor.do("release.propose", resource=[crew.resource, ids[0]])}
    chief.do("release.approve", **listed)
    supervisor.do("release.strike", resource=crew.resource, **listed)
    demob.do("release.start", units="ground_support", **listed)
    engines[0].do("vehicle.edit", resource=ids[0], licence="X 1")
    failed = ground.do("inspection", resource=ids[0], **PASSED | {"item_8": "fail"})
    chief.do("inspection.repair", inspection=failed, note="Pads")
    ground.do("demob.sign", resource=ids[0], unit="ground_support")
    demob.do("demob.release", resource=ids[0])
    ground.do("vehicle.sign")
    desk.do("limits.set", span="5")


def a_day_on_the_road(camp):
    recorder, supply, carrier = camp.staff("recorder"), camp.staff("supply"), camp.member("Bell")
    camp.chief.do("order.add", name="Crew 7", kind="crew", order_number="C-7")
    road = camp.road_code()
    for number, taps_first in ((7, False), (8, True)):
        crew, unit = camp.phone(road), {"identifier": f"Crew {number}", "kind": "crew"}
        fields = {"station": road, "name": f"Boss {number}", "agency": "Sample", "self": "yes"}
        check_in = entry("checkin", fields | unit | {"order_number": f"C-{number}"})
        crew.send(check_in)
        crew.do("checkin.add", person_name=f"Ames {number}")
        crew.do("checkin", **fields | {"name": f"Driver {number}", "self": "no"})
        if taps_first:
            crew.do("checkin.arrive", station=camp.station)
        recorder.do("pass.accept", sealed=seal(crew, [check_in], check_in=check_in["id"]))
        crew.do("shift.end")
        crew.do("checkin.add", person_name=f"Cole {number}")
    it, epoch = {"resource": carrier.resource}, supply.sync([]).json["epoch"]
    camp.chief.do("demob.start", units="supply", **it)
    line = {"text": "By hand", "resource": supply.resource}
    inside = [entry("demob.sign", {"unit": "supply", **it}), entry("log", line)]
    carrier.do("carry", sealed=seal(supply, [each | {"epoch": epoch} for each in inside]))
    camp.chief.do("demob.release", **it)
    camp.chief.do("position.withdraw", member=supply.id, position="supply")
    camp.chief.do("device.revoke", device=supply.id)
    camp.chief.do("incident.close")


def a_day_of_planning(camp):
    roles = ("incident_commander", "resources", "communications", "medical", "supply")
    (commander, desk, radio, medic, supply), chief = map(camp.staff, roles), camp.chief
    crew = camp.member("Olsen", kind="crew", identifier="Crew 1")
    sheet = {"sheet": small_plan(camp, crew.resource)}
    chief.do("205.channels", pick=radio.do("217a.channels", name="Tac 7", rx="154.28"))
    for person, work in ((desk, "East"), (chief, "West")):
        person.do("204.work", seen=seen(work=""), work=work, **sheet)
    row = {"number": "206", "table": "hospitals", "row": medic.do("206.hospitals", name="North")}
    chief.do("206.hospitals", row=row["row"], air="9 min")
    chief.do("form.remove", **row)
    medic.do("form.put_back", **row)
    desk.do("203.command", safety="Typed")
    chief.do("form.follow", number="203", part="command", names="safety")
    desk.do("form.sign", number="204", **sheet)
    commander.do("plan.publish")
    crew.do("status", status="os_mech")
    chief.do("form.refresh", number="204", **sheet)
    medic.do("206.procedures", text="Changed")
    commander.do("plan.publish", note="Procedures")
    chief.do("plan.copy", period="2999-01-01T00:00:00Z")
    medic.do("206.procedures", text="Later", period="2999-01-01T00:00:00Z")
    sent = {
        "message": crew.do("message", to="supply", approver=desk.id, subject="Hose", text="Two")
    }
    desk.do("message.approve", **sent)
    crew.do("message.read", message=supply.do("message.reply", text="Coming", **sent))
    request = crew.do("request", item_description="Tender", location="DP-4")
    form = {"number": "213rr", "sheet": request}
    commander.do("form.sign", role="approved", **form)
    supply.do("213rr.logistics", sheet=request, supplier="Sample")
    supply.do("form.sign", role="logistics", **form)
    desk.do("request.expect", request=request, name="Tender 9", kind="equipment")
    radio.do("309.log", row=radio.do("309.log", subject="Wrong"), subject="Right")


def a_day_on_a_small_incident(camp):
    chief = camp.chief
    chief.do("incident.edit", small="yes", auto_confirm="yes")
    recorder, demob = camp.staff("recorder"), camp.staff("demob")
    ames, bell, cole, dunn = (camp.arrival(name) for name in ("Ames", "Bell", "Cole", "Dunn"))
    crew = camp.arrival("Olsen", kind="crew", identifier="Crew 1", person_name="Park")
    recorder.do("checkin.add", resource=crew.resource, person_name="Quinn")
    recorder.do("checkin.edit", resource=crew.resource, order_number="C-1")
    crew.do("demob.release_now")
    demob.do("demob.recall", release=ames.do("demob.release_now"), resource=ames.resource)
    ames.do("demob.release_now")
    # Bell and Cole sign out with no signal, one before the chief releases them and one after.
    known = chief.sync([]).json["seq"]
    earlier = entry("demob.release_now", known=known)
    everyone = chief.do(
        "demob.release_now", resource=[each.resource for each in (bell, cole, dunn)]
    )
    assert bell.statuses(earlier) == ["applied"]
    assert cole.statuses(entry("demob.release_now", known=known)) == ["applied"]
    demob.do("demob.recall", release=everyone)
    demob.do("demob.undo", resource=cole.resource)
    demob.do("demob.release_now", resource=cole.resource)
    chief.do("incident.edit", small="no")
    supervisor = camp.staff("supervisor")
    supervisor.do("rating", resource=dunn.resource, **MET)
    dunn.do("release.decline", release_list=dunn.do("release.ask"), reason="Taken back")
    asked = {"release_list": dunn.do("release.ask", remarks="Needed at home")}
    supervisor.do("supervisor.take_on", resource=dunn.resource)
    chief.do("release.approve", **asked)
    demob.do("release.start", units="supervisor", **asked)
    supervisor.do("demob.sign", resource=dunn.resource, unit="supervisor")
    demob.do("demob.release", resource=dunn.resource)


# The first three seeds between them run every query.
SEEDS = [pytest.param(n, marks=[pytest.mark.repeats_sql] if n >= 3 else []) for n in range(10)]


@pytest.mark.parametrize(
    "day",
    [
        a_busy_day,
        a_day_at_the_desk,
        a_day_on_the_road,
        a_day_of_planning,
        a_day_on_a_small_incident,
    ],
)
@pytest.mark.parametrize("seed", SEEDS)
def test_it_all_comes_back_as_it_was(camp, go_back, outboxes, day, seed):
    day(camp)
    before, phones = state(), [(token, list(kept.values())) for token, kept in outboxes.items()]
    go_back()
    assert state() != before
    random.Random(seed).shuffle(phones)
    for _ in range(20):
        for token, waiting in phones:
            statuses = Person(camp.client, token).statuses(*waiting)
            assert "refused" not in statuses
            waiting[:] = [e for e, s in zip(waiting, statuses, strict=True) if s == "waiting"]
    assert [waiting for _, waiting in phones if waiting] == []
    for table, after in state().items():
        assert list(map(json.loads, after)) == list(map(json.loads, before[table])), table
    assert restore.verify()[1] == []


def test_with_no_stamp_a_resent_entry_waits_for_its_grant_and_earlier_steps(
    camp, go_back, outboxes
):
    supply, crew = camp.staff("supply"), camp.member("Olsen")
    it = {"resource": crew.resource}
    camp.chief.do("demob.start", units="supply", **it)
    supply.do("demob.sign", unit="supply", **it)
    camp.chief.do("demob.release", **it)
    epoch, before = camp.chief.sync([]).json["epoch"], camp.chief.resources()
    sent = {t: [e | {"stamp": ""} for e in kept.values()] for t, kept in outboxes.items()}
    go_back()
    assert camp.chief.sync([]).json["epoch"] != epoch
    assert supply.statuses(*sent[supply.token]) == ["applied", "waiting"]
    for person in (camp.chief, crew, camp.chief, supply, camp.chief):
        assert "refused" not in person.statuses(*sent[person.token])
    assert camp.chief.resources() == before


def test_the_chief_can_end_the_wait_for_what_never_comes_back(camp):
    crew, supply = camp.member("Olsen"), camp.staff("supply")
    made = entry("demob.sign", {"resource": crew.resource, "unit": "supply"}, resent=True)
    assert supply.statuses(made) == supply.statuses(made) == ["waiting"]
    assert "has not come back" in camp.chief.reads("review")
    camp.chief.do("entry.accept", entry=made["id"])
    assert supply.statuses(made) == ["refused"]
    assert "has not come back" not in camp.chief.reads("review")


@pytest.mark.parametrize("order", list(itertools.permutations(range(3))))
def test_with_no_stamp_a_sign_off_stays_with_its_own_check_out(camp, go_back, outboxes, order):
    crew, first, second, supply = (
        camp.member("Olsen"),
        *map(camp.staff, ("demob", "demob", "supply")),
    )
    it = {"resource": crew.resource}
    first.do("demob.start", units="supply", **it)
    supply.do("demob.sign", unit="supply", **it)
    first.do("demob.cancel", **it)
    second.do("demob.start", units="supply", **it)
    sent = {t: [e | {"stamp": ""} for e in kept.values()] for t, kept in outboxes.items()}
    go_back()
    for person in (crew, first, second, supply):
        person.send(sent[person.token][0])
    camp.chief.send(*sent[camp.chief.token])
    for person in [(first, second, supply)[n] for n in order] * 2:
        last = person.statuses(*sent[person.token])
        assert "refused" not in last
    assert second.refused("demob.release", **it) == {"resource": ["Still to sign: Supply Unit"]}
    assert Checkout.select().where(Checkout.cancelled_at.is_null()).count() == 1


def test_a_stamp_is_good_only_for_its_own_entry_and_phone(camp, go_back, outboxes):
    other = camp.staff("incident_commander")
    made = other.do("station.add", name="Base", kind="base")
    stamped = outboxes[other.token][made]
    go_back()
    assert other.statuses(stamped | {"fields": {"name": "Mine", "kind": "base"}}) == ["waiting"]
    assert camp.phone().statuses(stamped) == ["waiting"]
    assert other.statuses(stamped) == ["applied"]
    assert other.refused("incident.close")


def test_a_sender_with_a_stale_epoch_is_told_to_resend_first(camp):
    [receipt] = camp.chief.send(entry("log", {"text": "Newer"}), epoch="stale")
    assert (receipt["status"], camp.chief.lines()) == ("waiting", [])


def test_what_was_done_to_imported_cards_waits_until_the_file_is_imported_again(
    camp, go_back, outboxes
):
    file = "Request,Name\nO-1,Sam Sample"
    imported(camp.chief, file)
    it = {"resource": camp.chief.resources()["Sam Sample"]["id"]}
    camp.chief.do("checkin.confirm", **it)
    camp.chief.do("status", status="assigned", **it)
    before, sent = camp.chief.resources(), list(outboxes[camp.chief.token].values())
    go_back()
    assert camp.chief.statuses(*sent) == ["waiting"] * 2
    imported(camp.chief, file)
    assert camp.chief.statuses(*sent) == ["applied"] * 2
    assert camp.chief.resources() == before


def test_a_stamp_lets_in_what_was_held_when_a_carriers_copy_came_first(camp, go_back, outboxes):
    author, line = camp.member("Ames"), entry("log", {"text": "Sent, and also handed over"})
    sealed = seal(author, [line])
    author.send(line)
    camp.chief.do("device.revoke", device=author.id)
    sent = {token: list(kept.values()) for token, kept in outboxes.items()}
    go_back()
    author.send(sent[author.token][0])
    camp.chief.send(*sent[camp.chief.token])
    camp.chief.do("carry", sealed=sealed)
    assert camp.chief.lines() == []
    assert author.statuses(*sent[author.token]) == ["applied"] * 2
    assert camp.chief.lines() == ["Sent, and also handed over"]


@pytest.mark.parametrize("order", list(itertools.permutations(range(3))))
def test_a_crew_that_was_joined_and_handed_over_comes_back(camp, go_back, outboxes, order):
    crew = {"kind": "crew", "identifier": "Crew 1", "person_name": "Bo Lee"}
    phones = sorted((camp.member("Ann Ruiz", **crew) for _ in "ab"), key=lambda each: each.id)
    camp.chief.do("checkin.merge", resource=phones[0].resource, into=phones[1].resource)
    bo = camp.arrival("Bo Lee")
    bo.do("team.join", team=phones[1].team_code())
    phones[1].do("checkin.edit", leader="Bo Lee")
    before, sent = camp.chief.resources(), {t: list(k.values()) for t, k in outboxes.items()}
    go_back()
    for person in [*((*phones, bo)[n] for n in order), camp.chief] * 3:
        receipts = person.send(*sent[person.token])
        assert not any("failed" in e.get("reason", "") or e.get("errors") for e in receipts)
    assert camp.chief.resources() == before


def test_a_newcomer_waits_for_the_team_whose_code_they_scanned(camp, go_back, outboxes):
    leader = camp.arrival("Ann Ruiz", kind="crew", identifier="Crew 1")
    made = entry("checkin", {"team": leader.team_code(), "name": "Bo Lee", "agency": "Sample"})
    go_back()
    newcomer = camp.phone()
    assert newcomer.statuses(made) == ["waiting"]
    leader.send(*outboxes[leader.token].values())
    assert newcomer.statuses(made) == ["applied"]
