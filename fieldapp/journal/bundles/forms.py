from fieldapp.forms import EntryForm, Hidden, Input


class Pieces(Input):
    """A long text, sent as a list so that no piece is past the limit on a field."""

    control = "hidden"
    data: str

    def read(self) -> None:
        self.data = "".join(self.values_of(self.name))


class Carry(EntryForm):
    title = "Entries carried for someone"
    sealed = Pieces("Sealed bundle", need="Send the sealed bundle")
    # What the carrier's phone showed of it.
    label = Hidden()
