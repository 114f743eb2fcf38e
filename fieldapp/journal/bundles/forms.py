"""The entry form for a carried bundle."""

from fieldapp.forms import EntryForm, Hidden, Input, ValueType


class Pieces(Input):
    """A long text, sent as a list of pieces so that none exceeds the limit on a field's length."""

    control = "hidden"
    data: str
    value_type = ValueType(
        "Pieces",
        "A long text. If it is past the limit on one string, send it as a list of pieces, "
        "which the server joins.",
        is_list=True,
    )

    def read(self) -> None:
        self.data = "".join(self.values_of(self.name))


class Carry(EntryForm):
    title = "Entries carried for someone"
    sealed = Pieces(
        "Sealed bundle",
        need="Send the sealed bundle",
        description="The text of the sealed bundle. If it is longer than a text field allows, "
        "send it as a list of pieces, which are joined in order.",
    )
    label = Hidden(
        description="The words by which the carrier's phone showed the bundle. "
        "They have no effect on what is applied."
    )
