"""The code that a leader shows, by which others put themselves in the team.

A code is the id of the team's check-in, a dot, and a proof derived from that id and a poster's
code.
"""

from fieldapp.core import codes
from fieldapp.core.incidents.models import Incident, PosterCode, Station
from fieldapp.field.checkin import records
from fieldapp.forms.fields import ID_PATTERN
from fieldapp.journal import Context, Refused
from fieldapp.resources import decisions, lookup
from fieldapp.resources.models import Decision, DecisionKind, Resource
from fieldapp.resources.vocabulary import TEAMS

_PROOF_LENGTH = 12
NOT_A_CODE = "That is not a team’s code. Scan the one on your leader’s phone"
REPLACED = (
    "That code has been replaced. Ask your leader to open their card in range, for the new one"
)


def code_for(team: Resource) -> str:
    """Return a team's current code.

    It changes with the poster of the team's station, so replacing the poster ends a code that has
    leaked.
    """
    return f"{team.id}.{_proof(team.id, station_of(team).code)}"


def station_of(team: Resource) -> Station:
    """Return the station at which the team checked in, or else the incident's first."""
    station: Station = team.station or team.incident.stations()[0]
    return station


def parse_code(code: str, incident: Incident | None = None) -> tuple[Resource, bool] | None:
    """Return the check-in that a code names and whether the code is current, or None if invalid."""
    card_id, _, proof = code.rpartition(".")
    team = Resource.with_key(card_id)
    if team is None or (incident and team.incident_id != incident.id):
        return None
    posters = PosterCode.select().join(Station).where(Station.incident == team.incident_id)
    found = next(
        (each for each in posters if codes.is_same_code(proof, _proof(card_id, each.code))), None
    )
    return (team, not found.replaced) if found else None


def resolve_team_code(context: Context, code: str) -> tuple[Resource, bool]:
    """Return the card of the team that an entry's code names, and whether the code is current.

    Refuse a code that is not valid. If the team's check-in has been merged, the card is the one
    that it was merged into.
    """
    if found := parse_code(code, context.incident):
        lookup.set_subject(context, found[0])
        return found[0].kept, bool(context.recall("current code", found[1]))
    card_id = code.rpartition(".")[0]
    if ID_PATTERN.fullmatch(card_id) and not Resource.with_key(card_id):
        # After a restore, the team's check-in may not be back from its leader's phone yet.
        context.missing("team", card_id, "a team")
    # After a restore, the poster that the code was derived from may not be back yet. `require` then
    # lets the entry through, because it was applied before.
    context.require(False, "team", NOT_A_CODE)
    return lookup.resolve_card(context, card_id, "team"), bool(context.recall("current code", True))


def may_join(card: Resource, team: Resource) -> bool:
    """Return whether the card fits in the team. Units join only strike teams and task forces."""
    return card.kind == "person" or team.kind in TEAMS


def join(context: Context, card: Resource, team: Resource, *, extra: bool) -> Decision:
    """Record that a card joins a team.

    With `extra`, it adds to the head count that the team gave.
    """
    if not may_join(card, team):
        raise Refused(
            "team", f"Only people join {team.name}. Ask a recorder to merge the two cards"
        )
    records.keep_confirmation(context, card)
    names = (lookup.meant_check_in_id(context, each) for each in (card, team))
    return decisions.record(context, DecisionKind.JOIN, *names, extra=extra)


def _proof(card_id: str, poster_code: str) -> str:
    return codes.derive("team", card_id, poster_code, length=_PROOF_LENGTH)
