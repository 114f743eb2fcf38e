from fieldapp.forms import EntryForm, Hidden
from fieldapp.journal.bundles.forms import Carry


class Accept(Carry):
    title = "Confirm a check-in from its pass"
    station = Hidden()


class Arrive(EntryForm):
    title = "Arrival, after checking in on the road"
    station = Hidden(need="Scan the poster at your check-in station")
