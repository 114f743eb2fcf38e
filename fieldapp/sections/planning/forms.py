"""The entry forms for publishing and copying a plan, and for importing radio channels."""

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
    version = Hidden(
        description=(
            "The digest of the plan that the commander reviewed, as given on the page "
            "that builds the plan. The entry is refused if the plan has changed since. If "
            "it is empty, the plan is published as it is now."
        )
    )
    corrects = Hidden(
        description=(
            "Send `yes` when the period already has a published plan. It only makes the "
            "form ask for `note`."
        )
    )
    note = LongText(
        "What changed",
        need="Say what changed, for those who have read the last version",
        when=("corrects", ("yes",)),
        hint="Everyone sees this first",
        description=(
            "It is required whenever the period already has a published plan, whatever "
            "`corrects` says."
        ),
    )
    signature = SignatureField()


class CopyPlan(EntryForm):
    title = "Copy the plan from the last period"
    button = "Copy"
    period = PeriodKey()


class ImportChannels(EntryForm):
    """Some of the channels from one file. A long file takes several entries."""

    title = "Import of channels"
    file = Text("File", description="The name of the file that the channels came from.")
    period = PeriodKey()
    row = Rows(
        "Channels",
        {
            "key": Column(
                "key",
                description=(
                    "An id for the row, which the sender chooses: up to 64 letters, digits, "
                    "hyphens and underscores."
                ),
            ),
            **{
                name: Column(name, description=f"It is the field `{name}` of `217a.channels`.")
                for name in CHANNELS.typed
            },
        },
        add="Add a channel",
        need="List the channels",
        description="Every row needs a `key` and a `name`.",
    )
