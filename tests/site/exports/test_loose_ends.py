from tests.sections.finance.test_confidential import packaged
from tests.support.planning import column, small_plan


def test_closing_and_packaging_list_what_is_unfinished(camp):
    chief, commander = camp.chief, camp.staff("incident_commander")
    radio = chief.do("219-9.issues", item="Radio", pick=camp.walk_up("Olsen"))
    chief.do("228.lines", category="miscellaneous", item="Meals", rate="10")
    ends = ("1 item of property is still out", "(ICS 228): 1 not signed", "report is not approved")
    for page in ("settings", "documentation"):
        for end in (*ends, "2 people are still checked in"):
            assert end in chief.reads(page)
    chief.do("219-9.issues", row=radio, returned="now")
    chief.do("form.sign", number="228")
    for role in ("prepared", "approved"):
        commander.do("form.sign", number="after-action", role=role)
    assert not any(end in chief.reads("settings") for end in ends)


def test_the_package_has_the_229_and_308_that_nobody_had_to_write(camp):
    def forms():
        return sorted(name.split("/")[1] for name in packaged(camp.chief) if "/ics-" in name)

    assert not {"ics-229", "ics-308"} & set(forms())
    camp.chief.do("228.lines", category="miscellaneous", item="Meals", rate="10")
    camp.chief.do("order.add", name="Crew 7", kind="crew", order_number="C-7")
    assert forms().count("ics-229") == forms().count("ics-308") == 1
    camp.chief.do("form.sign", number="229")
    assert forms().count("ics-229") == 1


def test_closing_leaves_a_published_204_as_it_went_out(camp):
    crew = camp.walk_up("Olsen", kind="crew", identifier="Crew 1")
    division = small_plan(camp, crew)
    camp.staff("incident_commander").do("plan.publish")
    camp.chief.do("checkin.turn_away", resource=crew, reason="Sent home")
    camp.chief.do("incident.close")
    assert column(camp, "204", "resources", "identifier", sheet=division) == ["Crew 1"]
