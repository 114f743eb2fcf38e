"""The entry forms that apply to any desk form. `part_forms` has those that edit one part."""

from fieldapp.forms import EntryForm, Hidden, PeriodKey, Reference, References, SignatureField

SHEET_DESCRIPTION = (
    "Which sheet is meant, of a form that has several. For a form that each place has, like the "
    "204, send the place's id. For a numbered form, send the id of the entry that started it. A "
    "log that members keep is the sender's own by default. Other forms ignore this."
)
_ROW_KEY = "the id of the entry that added it, or the key of a derived row."


class Start(EntryForm):
    title = "Start a form"
    button = "Start it"
    leads_to = "desk.started"
    number = Reference(
        need="Name the form",
        description="The number of a form that is numbered each time, like `209`.",
    )


class AboutAForm(EntryForm):
    """The fields that name one sheet of a desk form."""

    number = Reference(
        need="Name the form", description="The desk form's number, like `204` or `205a`."
    )
    period = PeriodKey()
    sheet = Reference(description=SHEET_DESCRIPTION)


class Discard(AboutAForm):
    title = "Discard a form that was started by mistake"
    button = "Discard it"


class Undiscard(Discard):
    title = "Put back a discarded form"
    button = "Put it back"


class Copy(AboutAForm):
    title = "Copy from the last period"
    button = "Copy"


class Refresh(AboutAForm):
    title = "Bring a signed form up to date"
    button = "Bring it up to date"


class Sign(AboutAForm):
    title = "Sign this form"
    intro = "You sign it as this page shows it. What was filled in for you then stays as it is."
    button = "Sign"
    role = Reference(
        description="The signature line, like `prepared` or `approved`. By default, the first."
    )
    version = Hidden(
        description=(
            "The version that the signer saw, from the form's page. The signature is refused if "
            "the form has changed since, other than from the same phone. By default, the form is "
            "signed as it is when the entry arrives."
        )
    )
    signature = SignatureField()


class Remove(AboutAForm):
    title = "Take a row off a form"
    button = "Take it off"
    table = Reference(
        need="Name the table",
        description="The table's name, like `hospitals` in the kind `206.hospitals`.",
    )
    row = Reference(need="Name the row", description=f"The row: {_ROW_KEY}")


class PutBack(Remove):
    title = "Put a row back on a form"
    button = "Put it back"


class Follow(AboutAForm):
    title = "Go back to what the incident’s data says"
    button = "Undo the typing"
    part = Reference(
        need="Name the part",
        description="The part's name, like `command` in the kind `203.command`.",
    )
    row = Reference(description=f"In a table, the row: {_ROW_KEY} Leave it out for other parts.")
    names = References(
        need="Name the fields",
        description="The names of the fields that go back to what is derived.",
    )
