"""Every card of an incident, for whatever has to go through them all."""

from fieldapp.core import db
from fieldapp.core.incidents.board_cache import cached_until_board_changes
from fieldapp.core.incidents.models import Incident
from fieldapp.resources.models import Resource

# Any other column reads as None.
_READ = (
    "id parent team led_by station twin holder kind kind_detail resource_type name leader position "
    "agency order_number contact headcount status place returns_at off_shift apart colour "
    "team_number ordered_at eta checked_in_at confirmed_at released_at first_day days timed "
    "settled name_key leader_key aboard total linked inherits heirs arrivals placed_at "
    "copied_until kept_by left_at"
)


@cached_until_board_changes
def cards_by_id(incident: Incident) -> dict[str, Resource]:
    """By id, in order of request number. Expected cards and teams formed here are among them."""
    columns, once = Resource.columns(_READ), dict[str, str]().setdefault
    make, rows = db.maker(columns), db.streamed(Resource.cards(incident), *columns)
    # Most cards have their agency, kind, status and place in common. This keeps each once.
    cards = (make([once(v, v) if type(v) is str else v for v in row]) for row in rows)
    return {each.id: each for each in cards}


def listed(incident: Incident) -> list[Resource]:
    """As `Resource.listed`."""
    return [each for each in cards_by_id(incident).values() if not (each.expected or each.formed)]


def present(incident: Incident) -> list[Resource]:
    return [each for each in listed(incident) if not each.released_at]
