import json
import random

import pytest

from fieldapp.ops.backups import restore
from tests.support.bundles import key_of, pieces, seal, text_of
from tests.support.people import entry, upload, words


@pytest.fixture
def author(camp):
    return camp.member("Ames")


@pytest.fixture
def carrier(camp):
    return camp.member("Bell")


@pytest.fixture
def lines():
    return [entry("log", {"text": f"Line {n}"}) for n in range(20)]


@pytest.mark.parametrize("options", [{}, {"pack": bytes}])
def test_entries_keep_their_author_and_name_their_carrier(camp, author, carrier, lines, options):
    edit = entry("checkin.edit", {"contact": "Tac 4"})
    bundle = seal(author, [*lines, edit], **options)
    for person in (carrier, camp.chief):
        person.do("carry", sealed=bundle)
    assert set(author.statuses(*lines, edit)) == {"applied"}
    logged = camp.chief.entries("log")
    assert [each["fields"] for each in logged] == [each["fields"] for each in lines]
    assert {(each["author"], each["carried_by"]) for each in logged} == {(author.id, "Bell")}
    assert "Carried by Bell" in author.reads("card")
    assert "Line 7" in author.reads("log")
    assert "Line 7" not in carrier.reads("log")
    assert restore.verify()[1] == []


def test_what_the_author_sent_first_is_not_added_again(camp, author, carrier, lines):
    author.send(*lines[:5])
    carrier.do("carry", sealed=seal(author, lines))
    assert [each["carried_by"] for each in camp.chief.entries("log")] == [None] * 5 + ["Bell"] * 15


def test_a_carrier_lends_no_position(camp, author):
    camp.chief.do(
        "carry", sealed=seal(author, [entry("incident.close"), entry("log", {"text": "A"})])
    )
    assert (camp.chief.entries("incident.close"), camp.chief.lines()) == ([], ["A"])
    assert len(camp.chief.table("refused")) == 1


def test_the_carrier_keeps_it_until_all_of_it_is_in(camp, author, carrier):
    first, other = entry("log", {"text": "First"}), entry("log", {"text": "Other"})
    struck = entry("log.strike", {"line": first["id"]})
    carried = entry("carry", {"sealed": seal(author, [struck, other])})
    assert (carrier.statuses(carried), camp.chief.lines()) == (["waiting"], ["Other"])
    author.send(first)
    assert carrier.statuses(carried) == ["applied"]
    assert len(camp.chief.entries("log.strike")) == 1


def test_a_cut_off_phones_bundle_is_held(camp, author, carrier, lines):
    bundle = seal(author, lines)
    camp.chief.do("device.revoke", device=author.id)
    carrier.do("carry", sealed=bundle)
    assert (camp.chief.lines(), len(camp.chief.table("refused"))) == ([], 20)


def test_a_carrier_can_hand_on_what_it_carries_but_not_without_end(camp, author, carrier):
    def through(hands, text):
        bundle = seal(author, [entry("log", {"text": text})])
        for _ in range(hands - 1):
            bundle = seal(carrier, [entry("carry", {"sealed": pieces(bundle)})])
        camp.chief.do("carry", sealed=pieces(bundle))

    through(2, "Near")
    through(5, "Far")
    [line] = camp.chief.entries("log")
    assert line["carried_by"].startswith("Bell, then ")
    assert "too many hands" in camp.chief.table("refused")[0]["Why refused"]


def test_any_change_to_a_bundle_refuses_it_whole(camp, author, carrier, lines):
    bundle, chance = seal(author, lines), random.Random(6)
    places = [*chance.sample(range(len(bundle)), 40), len(bundle) - 1]
    changed = [bundle[:n] + ("A" if bundle[n] != "A" else "B") + bundle[n + 1 :] for n in places]
    for text in (*changed, *(bundle[:n] for n in places[:10])):
        assert "sealed" in carrier.refused("carry", sealed=text)
    assert camp.chief.lines() == []


def test_each_refusal_gives_its_reason(new_camp, camp, author, carrier, lines):
    start, _, rest = seal(author, lines).split(".")
    relabelled = text_of(json.dumps({"incident": camp.id, "device": carrier.id}).encode())
    for text, reason in (
        (seal(new_camp().member("Cole"), lines), "another incident"),
        (seal(author, lines, key=key_of(carrier)), "seal is broken"),
        (f"{start}.{relabelled}.{rest}", "seal is broken"),
        (f"FIELDAPP2.{relabelled}.{rest}", "newer release"),
        (seal(author, [*lines, {"id": "not an id"}]), "damaged"),
        (seal(author, lines * 51), "over 1,000 entries"),
        (seal(author, [" " * 5_000_000]), "over 4 MB unpacked"),
    ):
        assert reason in carrier.refused("carry", sealed=pieces(text))["sealed"][0]
    assert camp.chief.lines() == []


@pytest.mark.parametrize("encoding", ["ascii", "utf-8-sig", "utf-16"])
def test_the_desk_takes_the_file_however_it_was_passed_on(camp, author, lines, encoding):
    bundle = seal(author, lines)
    wrapped = "".join(f"{bundle[n : n + 76]}\r\n" for n in range(0, len(bundle), 76))
    for says in ("20 entries from Ames. New: 20.", "Here already: 20."):
        assert says in words(upload(camp.chief, wrapped.encode(encoding)).text)
    assert len(camp.chief.lines()) == 20
    cut = upload(camp.chief, wrapped[:-90].encode(encoding))
    assert (cut.status_code, "cut short" in cut.text) == (422, True)


def test_the_command_takes_the_file(server, live, lines, tmp_path):
    author, file = live.member("Ames"), tmp_path / "entries.txt"
    file.write_text(seal(author, lines, key=bytes(32)))
    failed = server.run("import", live.id, file, check=False)
    assert (failed.returncode, "seal is broken" in failed.stderr) == (1, True)
    file.write_text(seal(author, lines))
    assert "20 are not here yet" in server.run("import", live.id, file, "--dry-run").stdout
    assert live.chief.lines() == []
    assert "New: 20" in server.run("import", live.id, file).stdout
    assert {each["author"] for each in live.chief.entries("log")} == {author.id}
