"""The code that a leader shows, by which others put themselves in the team."""

from fieldapp.core import codes
from fieldapp.core.incidents.models import Incident, PosterCode, Station
from fieldapp.field.checkin import records
from fieldapp.forms.fields import ID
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
    """It changes with the poster of the team's station, so that one which gets out can be ended."""
    return f"{team.id}.{_proof(team.id, station_of(team).code)}"


def station_of(team: Resource) -> Station:
    station: Station = team.station or team.incident.stations()[0]
    return station


def read(code: str, incident: Incident | None = None) -> tuple[Resource, bool] | None:
    """The check-in that a code names, and whether the code is current."""
    card_id, _, proof = code.rpartition(".")
    team = Resource.with_key(card_id)
    if team is None or (incident and team.incident_id != incident.id):
        return None
    posters = PosterCode.select().join(Station).where(Station.incident == team.incident_id)
    found = next((each for each in posters if codes.same(proof, _proof(card_id, each.code))), None)
    return (team, not found.replaced) if found else None


def team_named(context: Context, code: str) -> tuple[Resource, bool]:
    """As `read`, but it gives the card that the check-in is merged into."""
    if found := read(code, context.incident):
        lookup.about(context, found[0])
        return found[0].kept, bool(context.recall("current code", found[1]))
    card_id = code.rpartition(".")[0]
    if ID.fullmatch(card_id) and not Resource.with_key(card_id):
        # After a restore, its leader's phone may not be back yet.
        context.missing("team", card_id, "a team")
    # After a restore, the poster that it goes with may not be back yet.
    context.require(False, "team", NOT_A_CODE)
    return lookup.card(context, card_id, "team"), bool(context.recall("current code", True))


def fits(card: Resource, team: Resource) -> bool:
    return card.kind == "person" or team.kind in TEAMS


def join(context: Context, card: Resource, team: Resource, *, extra: bool) -> Decision:
    if not fits(card, team):
        raise Refused(
            "team", f"Only people join {team.name}. Ask a recorder to merge the two cards"
        )
    records.keep_confirmation(context, card)
    names = (lookup.meant(context, each) for each in (card, team))
    return decisions.record(context, DecisionKind.JOIN, *names, extra=extra)


def _proof(card_id: str, poster_code: str) -> str:
    return codes.derive("team", card_id, poster_code, length=_PROOF_LENGTH)
