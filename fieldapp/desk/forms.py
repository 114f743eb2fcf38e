"""Entries that suit any desk form, which `number` names."""

from fieldapp.forms import EntryForm, Hidden, PeriodKey, Reference, References, SignatureField


class Start(EntryForm):
    title = "Start a form"
    button = "Start it"
    leads_to = "desk.started"
    number = Reference(need="Name the form")


class AboutAForm(EntryForm):
    number = Reference(need="Name the form")
    period = PeriodKey()
    sheet = Reference()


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
    role = Reference()
    version = Hidden()
    signature = SignatureField()


class Remove(AboutAForm):
    title = "Take a row off a form"
    button = "Take it off"
    table = Reference(need="Name the table")
    row = Reference(need="Name the row")


class PutBack(Remove):
    title = "Put a row back on a form"
    button = "Put it back"


class Follow(AboutAForm):
    title = "Go back to what the incident’s data says"
    button = "Undo the typing"
    part = Reference(need="Name the part")
    row = Reference()
    names = References(need="Name the fields")
