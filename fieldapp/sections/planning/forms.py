from fieldapp.forms import (
    Column,
    EntryForm,
    Hidden,
    LongText,
    PeriodKey,
    Rows,
    SignatureField,
    Text,
)
from fieldapp.sections.planning.radio import CHANNELS


class Publish(EntryForm):
    title = "Approve and publish the plan"
    intro = "It goes to every member’s phone, and never changes. A correction is a new version."
    button = "Approve and publish"
    period = PeriodKey()
    version = Hidden()
    corrects = Hidden()
    note = LongText(
        "What changed",
        need="Say what changed, for those who have read the last version",
        when=("corrects", ("yes",)),
        hint="Everyone sees this first",
    )
    signature = SignatureField()


class CopyPlan(EntryForm):
    title = "Copy the plan from the last period"
    button = "Copy"
    period = PeriodKey()


class ImportChannels(EntryForm):
    """One entry carries a part of a file."""

    title = "Import of channels"
    file = Text("File")
    period = PeriodKey()
    row = Rows(
        "Channels",
        {name: Column(name) for name in ("key", *CHANNELS.typed)},
        add="Add a channel",
        need="List the channels",
    )
