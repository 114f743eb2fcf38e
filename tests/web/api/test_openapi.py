"""The OpenAPI document is valid and complete, and it agrees with what the server does."""

import gzip
import json
import re
from zoneinfo import ZoneInfo

import pytest
from hypothesis import given
from hypothesis import strategies as st
from jsonschema import Draft202012Validator
from openapi_spec_validator import OpenAPIV31SpecValidator
from werkzeug.datastructures import MultiDict

from fieldapp.forms import Input
from fieldapp.journal.kinds import KINDS
from fieldapp.site.deletion.actions import delete_incident
from fieldapp.site.reference import bodies, entry_schemas, kinds, openapi
from tests.support.cast import Cast
from tests.support.kinds import examples
from tests.support.people import MET, PASSED, STROKES, entry

pytestmark = pytest.mark.repeats_sql

URL = "/api/v1/openapi.json"
UTC = ZoneInfo("UTC")


@pytest.fixture(scope="module")
def document():
    return json.loads(json.dumps(openapi.build_document()))


def resolve(document, reference):
    return document["components"]["schemas"][reference.rpartition("/")[2]]


def kind_references(document):
    return document["components"]["schemas"]["Entry"]["discriminator"]["mapping"]


def field_schemas(document, kind):
    fields = resolve(document, kind_references(document)[kind])["properties"]["fields"]
    return resolve(document, fields["$ref"]).get("properties", {})


def violations(document, schema, value):
    validator = Draft202012Validator(
        schema | {"components": document["components"]},
        format_checker=Draft202012Validator.FORMAT_CHECKER,
    )
    return [f"{error.json_path}: {error.message[:200]}" for error in validator.iter_errors(value)]


def entry_violations(document, made):
    return violations(document, {"$ref": kind_references(document)[made["kind"]]}, made)


def names_read_by(form_class):
    """The names that a form looks for in an entry, found by watching it read an empty one."""
    names = set()

    class Watched(MultiDict):
        def __contains__(self, name):
            names.add(name)
            return False

        def getlist(self, name):
            names.add(name)
            return []

    for field in form_class({}, UTC):
        field.process(Watched({"not": "empty"}))
    return names


def test_the_served_document_is_valid_and_needs_no_token(app, document):
    reply = app.test_client().get(URL)
    assert (reply.status_code, reply.mimetype) == (200, "application/json")
    assert reply.json == document
    OpenAPIV31SpecValidator(reply.json).validate()


def test_it_is_compressed_and_need_not_be_fetched_twice(app):
    client = app.test_client()
    plain, packed = client.get(URL), client.get(URL, headers={"Accept-Encoding": "gzip"})
    assert gzip.decompress(packed.data) == plain.data
    assert len(packed.data) < len(plain.data) / 4
    assert client.get(URL, headers={"If-None-Match": plain.headers["ETag"]}).status_code == 304


def test_it_holds_nothing_of_an_incident(camp, document):
    camp.chief.do("place.add", name="Division Quux", kind="division")
    camp.chief.html("board")
    assert openapi.build_document() == document


def test_every_kind_has_a_meaning(document):
    references = kind_references(document)
    assert set(references) == set(KINDS)
    assert len(set(references.values())) == len(KINDS), "Two kinds' schemas have the same name"
    missing = [
        f"{name} ({KINDS[name].rule.__module__}.{KINDS[name].rule.__name__})"
        for name, reference in references.items()
        if not resolve(document, reference)["description"]
    ]
    assert not missing, (
        "Give the rule of each of these kinds a docstring. Its first paragraph is published, and "
        "says what the entry does and who may send it:\n" + "\n".join(missing)
    )


def test_every_name_that_a_form_reads_is_listed(document):
    for name, kind in KINDS.items():
        assert set(field_schemas(document, name)) == names_read_by(kind.form), (
            f"A field of {name} reads other names than it describes. Override `describe` in its "
            "class, as `When` does."
        )


def test_every_field_has_a_meaning(document):
    missing = {}
    for kind in kind_references(document):
        for name, schema in field_schemas(document, kind).items():
            if not schema["description"]:
                missing.setdefault(name, []).append(kind)
    assert not missing, (
        'These fields have no label, so pass description="..." where their form declares them, '
        "to say what a program should send:\n"
        + "\n".join(f"`{name}` in {', '.join(where[:8])}" for name, where in missing.items())
    )


def test_a_field_class_that_reads_its_own_way_says_what_it_accepts():
    used = {type(field) for kind in KINDS.values() for field in kind.form({}, UTC)}
    classes = {base for each in used for base in each.__mro__ if issubclass(base, Input)}
    missing = sorted(
        f"{each.__module__}.{each.__name__}"
        for each in classes
        if {"parse", "read"} & set(vars(each)) and not {"value_type", "describe"} & set(vars(each))
    )
    assert not missing, (
        'Set value_type = ValueType("Name", "What to send, with an example.") on each of these '
        "classes:\n" + "\n".join(missing)
    )


def test_no_two_types_of_value_share_a_name():
    names = [each.name for each in entry_schemas.list_value_types(kinds.describe_kinds().values())]
    assert len(names) == len(set(names))
    assert not set(names) & set(bodies.build_schemas())


def test_every_api_route_is_described(app, document):
    served = {
        (method.lower(), re.sub(r"<(?:\w+:)?(\w+)>", r"{\1}", rule.rule))
        for rule in app.url_map.iter_rules()
        for method in rule.methods - {"HEAD", "OPTIONS"}
        if rule.rule.startswith(("/api/", "/healthz"))
    }
    paths = {path: item for path, item in document["paths"].items() if not path.startswith("/i/")}
    described = {(method, path) for path, item in paths.items() for method in item}
    assert served == described, "Describe each route in fieldapp/site/reference/operations.py"


def check_reply(document, path, reply, status):
    """The reply fits the schema for its route and status, and has no key that is left out of it."""
    assert reply.status_code == status
    operation = document["paths"][path][reply.request.method.lower()]
    content = operation["responses"][str(status)]["content"][reply.mimetype]
    if "schema" in content:
        schemas = document["components"]["schemas"]
        closed = {
            name: {"additionalProperties": False} | schema if "properties" in schema else schema
            for name, schema in schemas.items()
        }
        strict = {"components": {"schemas": closed}}
        assert violations(strict, content["schema"], reply.json) == []


def test_replies_about_a_deleted_incident_fit_their_schemas(camp, document):
    camp.chief.do("incident.close")
    delete_incident(camp.id)
    check_reply(document, "/api/v1/sync", camp.chief.sync([]), 410)
    listing = "/api/v1/incidents/{incident_id}/entries"
    check_reply(document, listing, camp.chief.get(listing.format(incident_id=camp.id)), 410)
    download = "/i/{incident_id}/lists/{name}.csv"
    check_reply(document, download, camp.chief.get("lists/activity.csv"), 410)


def test_replies_to_joining_and_syncing_fit_their_schemas(app, camp, document):
    client, sync = app.test_client(), "/api/v1/sync"
    check_reply(document, "/healthz", client.get("/healthz"), 200)
    for status, body in ((200, {"station": camp.station}), (404, {"station": "no"}), (400, {})):
        check_reply(document, "/api/v1/devices", client.post("/api/v1/devices", json=body), status)

    batch = [
        entry("log", {"text": "Hose"}),
        entry("log.strike", {"line": "later"}),
        entry("log"),
        7,
    ]
    reply = camp.chief.sync(batch, stamps=True)
    statuses = [receipt["status"] for receipt in reply.json["receipts"]]
    assert statuses == ["applied", "waiting", "refused", "refused"]
    check_reply(document, sync, reply, 200)
    poll = camp.chief.sync([], news=True)
    assert "news" in poll.json
    check_reply(document, sync, poll, 200)
    check_reply(document, sync, camp.chief.sync(None), 400)
    check_reply(document, sync, client.post(sync, json={"entries": []}), 401)
    check_reply(document, sync, camp.chief.sync([entry("log")] * 201), 413)


def test_a_whole_request_fits_its_schema_up_to_the_batch_limit(document):
    schema = entry_schemas.ref("SyncRequest")
    line = entry("log", {"text": "Hose"}, resent=True, known=3)
    assert violations(document, schema, {"entries": [line], "stamps": True}) == []
    assert violations(document, schema, {"entries": [line | {"kind": "nonsense"}]})
    assert resolve(document, schema["$ref"])["properties"]["entries"]["maxItems"] == 200


@pytest.mark.repeats_sql
def test_a_busy_incidents_lists_and_every_kinds_sample_fit_their_schemas(new_camp, document):
    cast = Cast(new_camp(), new_camp())
    for kind, example in examples(cast).items():
        # The access tests add the ticket for each sender.
        ticket = {"ticket": "any"} if kind == "invitation.accept" else {}
        assert entry_violations(document, entry(kind, example.fields | ticket)) == [], kind

    chief = cast.camp.chief
    chief.do("order.add", name="Tender 9", kind="equipment")
    for name in ("entries", "resources"):
        path = f"/api/v1/incidents/{{incident_id}}/{name}"
        url = path.format(incident_id=cast.camp.id)
        assert chief.get(url).json["items"]
        check_reply(document, path, chief.get(url), 200)
        check_reply(document, path, chief.get(f"{url}?after=x"), 400)
        check_reply(document, path, cast.spare.get(url), 403)


@pytest.mark.repeats_sql
def test_the_schemas_require_just_what_the_forms_require(new_camp, document):
    for kind, example in examples(Cast(new_camp(), new_camp())).items():
        # It is the rule of a desk form, and not its form, that needs these two.
        for name in example.fields.keys() - {"sheet", "row"}:
            left_out = {key: value for key, value in example.fields.items() if key != name}
            for fields in (left_out, left_out | {name: ""}):
                fits = not entry_violations(document, entry(kind, fields))
                assert fits == KINDS[kind].form(fields, UTC).validate(), (kind, name, fields)


def test_the_downloads_are_where_the_document_says(camp, document):
    chief = camp.chief
    values = {
        "incident_id": camp.id,
        "name": "resources",
        "number": "206",
        "plan_id": "missing",
        "message_id": chief.do("message", to="supply", subject="Hose", text="Two lengths"),
    }
    for path in (path for path in document["paths"] if path.startswith("/i/")):
        check_reply(
            document, path, chief.get(path.format(**values)), 404 if "plan" in path else 200
        )


SAM = {"station": "any", "name": "Sam", "agency": "Sample"}
RATING = {"resource": "any", **MET}


@pytest.mark.parametrize(
    ("kind", "fields", "wrong"),
    [
        ("log", {}, "text"),
        ("log", {"text": ""}, "text"),
        ("log", {"text": 7}, "text"),
        ("log", {"text": ["one", "two"]}, "text"),
        ("log", {"text": "x" * 10_001}, "text"),
        ("log", {"text": "Hose", "unknown": None}, "unknown"),
        ("log", {"text": "Hose", "at": "teatime"}, "at"),
        ("log", {"text": "Hose", "at": "1430", "at_date": "today"}, "at"),
        ("log", {"text": "Hose"} | {f"extra_{n}": "" for n in range(500)}, "fields"),
        ("log.sign", {"signature": "M1 1"}, "signature"),
        ("checkin", {"name": "Sam", "agency": "Sample"}, "station"),
        ("checkin", SAM | {"kind": "submarine"}, "kind"),
        ("checkin", SAM | {"personnel": "10000"}, "personnel"),
        ("checkin", SAM | {"first_day": "23/08/2026"}, "first_day"),
        ("checkin", SAM | {"person_name": ["Cole"] * 201}, "person"),
        ("checkin", SAM | {"unit_name": "E-1", "unit_personnel": "few"}, "unit"),
        ("periods.set", {"starts": "0700", "hours": "0"}, "hours"),
        ("periods.set", {"starts": "0700", "hours": "169"}, "hours"),
        ("shift.start", {"resource": [f"r{n}" for n in range(501)]}, "resource"),
        ("request", {"location": "DP-4", "item_description": []}, "item"),
        ("incident.edit", {"name": ""}, "name"),
        ("incident.edit", {"timezone": "Mars/Olympus"}, "timezone"),
        ("rating", RATING | {"factor_17": "1"}, "remarks"),
        ("rating", RATING | {"discussion": "here"}, "their_signature"),
        ("206.hospitals", {"address": "1 Main St"}, "name"),
        ("206.hospitals", {"row": "any", "name": ""}, "name"),
        ("205.channels", {"function": "Command"}, "name"),
        ("209.structures", {"sheet": "any", "row": "homes", "damaged": "-1"}, "damaged"),
        ("204.work", {"work": "Hold the line"}, "sheet"),
        ("220.personnel", {"name": "Sam"}, "row"),
        ("309.log", {"row": "any", "sender": "Sam"}, "subject"),
    ],
)
def test_what_the_schema_refuses_the_server_refuses(camp, document, kind, fields, wrong):
    made = entry(kind, fields)
    assert entry_violations(document, made)
    [receipt] = camp.chief.send(made)
    assert (receipt["status"], list(receipt.get("errors", ()))) == ("refused", [wrong])


@pytest.mark.parametrize(
    ("kind", "fields"),
    [
        *(
            ("log", {"text": "Hose", "at": at})
            for at in ("", "now", "930", "14:30", "2:30 pm", "2400", "2026-08-23 1430")
        ),
        ("log", {"text": "Hose", "at": "2026-08-23T14:30:05.250-06:00", "unknown": ["kept"]}),
        ("log", {"text": "Hose", "at": "1430", "at_date": "2026-08-23"}),
        ("log.sign", {"signature": STROKES}),
        ("checkin", {"team": "any", "name": "Sam", "agency": "Sample", "first_day": "today"}),
        ("checkin", SAM | {"kind": "", "person_name": ["Cole", ""], "personnel": "9999"}),
        ("incident.edit", {}),
        ("incident.edit", {"timezone": "America/Denver", "auto_confirm": "no"}),
        ("inspection", {"resource": "any", **PASSED}),
        ("rating", RATING | {"factor_17": "1", "remarks": "Late"}),
        ("rating", RATING | {"discussion": "here", "their_signature_name": "Sam"}),
        ("206.hospitals", {"row": "any", "address": "1 Main St"}),
        ("205.channels", {"pick": "any"}),
        ("205.channels", {"row": "any", "name": ""}),
    ],
)
def test_what_the_schema_accepts_the_form_accepts(document, kind, fields):
    assert entry_violations(document, entry(kind, fields)) == []
    assert KINDS[kind].form(fields, UTC).validate()


def test_every_listed_choice_is_accepted_by_its_field(document):
    for kind in KINDS.values():
        for name, schema in field_schemas(document, kind.name).items():
            for choice in schema.get("enum", ()):
                [field] = (each for each in kind.form({name: choice}, UTC) if each.name == name)
                assert not field.process_errors, (kind.name, name, choice)


def test_the_server_forgives_the_spellings_that_the_document_says_it_does():
    fields = SAM | {"kind": " Strike Team ", "self": "TRUE", "name": ["Sam"]}
    form = KINDS["checkin"].form(fields, UTC)
    assert form.validate()
    read = {field.name: field.data for field in form}
    assert (read["kind"], read["self"], read["name"]) == ("strike_team", "yes", "Sam")


@given(st.integers(0, 1200), st.integers(0, 1200))
def test_a_counts_pattern_matches_exactly_its_range(least, span):
    pattern = re.compile(entry_schemas.range_pattern(least, least + span))
    matched = [number for number in range(2500) if pattern.fullmatch(str(number))]
    assert matched == list(range(least, least + span + 1))
