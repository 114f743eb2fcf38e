"""The entry forms for accepting a sealed pass, and for arriving from the road."""

from fieldapp.forms import EntryForm, Hidden
from fieldapp.journal.bundles.forms import Carry


class Accept(Carry):
    title = "Confirm a check-in from its pass"
    station = Hidden(
        description=(
            "The id of the station at which a crew that checked in on the road has arrived. By "
            "default, the station of its check-in."
        )
    )


class Arrive(EntryForm):
    title = "Arrival, after checking in on the road"
    station = Hidden(
        need="Scan the poster at your check-in station",
        description=(
            "The code on the station's poster, and not its code for the road. Staff may send the "
            "station's id instead."
        ),
    )
