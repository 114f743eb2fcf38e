"""The administrator's confirmation. It is posted straight to the server, and is not an entry."""

from wtforms.validators import ValidationError

from fieldapp.forms import OnlineForm, Text


class Confirmation(OnlineForm):
    button = "Delete it for good"
    name = Text(
        "To confirm, type the incident’s name",
        need="Type the incident’s name",
        attrs={"autocomplete": "off"},
    )
    # The incident's name, which the view sets.
    expected = ""

    def validate_name(self, field: Text) -> None:
        if field.data.casefold().split() != self.expected.casefold().split():
            raise ValidationError("That is not its name. Type it as the heading has it")
