"""The chief redacts a line, and its author's phone forgets the words."""

from tests.support.browser import DESK
from tests.support.server import eventually

NAME = "Quillfeather"


def holds_the_name(phone):
    return NAME in phone.stored_text()


def test_the_words_leave_both_phones(live, new_phone):
    author = new_phone().check_in(live).go("log").ready()
    chief = new_phone(size=DESK).join(live, "planning_chief", "Pat Chief")
    author.log(f"Treated {NAME} for burns")
    author.status("All sent")
    assert holds_the_name(author)

    chief.go("timeline").page.get_by_role("link", name="Redact the line").click()
    chief.fill({"Reason": "Names a patient"})
    chief.save("Redact it for good")
    chief.sees("Redacted by Pat Chief")
    author.go("log").sees("Names a patient")
    eventually(lambda: not holds_the_name(author) and not holds_the_name(chief))
