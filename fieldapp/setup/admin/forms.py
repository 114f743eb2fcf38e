"""The administrators' forms. They are posted straight to the server, and are not entries."""

from wtforms.validators import Length, ValidationError

from fieldapp.core import clock
from fieldapp.core.access.permissions import TITLES
from fieldapp.core.incidents.models import STATION_KINDS
from fieldapp.forms import Choice, Input, OnlineForm, Password, Text, Tick
from fieldapp.setup.admin import accounts
from fieldapp.setup.settings.forms import IncidentFields, period_hours


class NewAdministrator(OnlineForm):
    button = "Add administrator"
    name = Text("Name", need="Enter a name", attrs={"autocomplete": "username"})
    password = Password(
        "Password",
        hint=f"At least {accounts.SHORTEST_PASSWORD} characters",
        need="Choose a password",
        validators=[Length(min=accounts.SHORTEST_PASSWORD, message=accounts.TOO_SHORT)],
        attrs={"autocomplete": "new-password"},
    )

    def validate_name(self, field: Text) -> None:
        if accounts.find(field.data):
            raise ValidationError("An administrator has that name. Choose another")


class SignIn(OnlineForm):
    button = "Sign in"
    name = Text("Name", need="Enter your name", attrs={"autocomplete": "username"})
    password = Password(
        "Password", need="Enter your password", attrs={"autocomplete": "current-password"}
    )


class NewIncident(IncidentFields, OnlineForm):
    button = "Start the incident"
    station = Text("First check-in station", need="Name the station", default="Staging")
    station_kind = Choice("Kind of place", STATION_KINDS, style="chips", default="staging")
    period_starts = Text(
        "An operational period starts at", default="0600", attrs={"inputmode": "numeric"}
    )
    period_hours = period_hours("Hours in each period", default="12")
    run_it = Tick(
        "I will run it from this device",
        hint="As Planning Section Chief, or as commander of a small one. "
        "Otherwise you appoint its first staff next.",
    )

    def fold_all_but_the_name(self) -> None:
        for field in self:
            if isinstance(field, Input) and field is not self.name:
                field.fold = "Time zone, periods and more"

    def validate_period_starts(self, field: Text) -> None:
        try:
            clock.parse_time_of_day(field.data)
        except ValueError as error:
            raise ValidationError(str(error)) from error


class Appoint(OnlineForm):
    position = Choice(
        "Position", TITLES, need="Choose a position", style="select", default="planning_chief"
    )


class PickAddress(OnlineForm):
    button = "Use this address"
    host = Choice("Which network are the phones on?", need="Choose an address")

    def validate_host(self, field: Choice) -> None:
        if field.data not in field.options:
            raise ValidationError("This computer does not have that address now. Choose another")
