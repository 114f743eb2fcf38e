"""The pages for checking in, by a poster or a team's code, and each resource's card."""

from urllib.parse import urlencode

from flask import Blueprint, abort, g, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from fieldapp.core.access import sessions, throttle
from fieldapp.core.access.actor import Actor, anyone, staff
from fieldapp.core.access.guards import allow, current, incident_blueprint, public
from fieldapp.core.access.models import Device
from fieldapp.core.access.permissions import Can
from fieldapp.core.incidents.models import PosterCode
from fieldapp.field.checkin import actions_merge, forms, team_codes, typed_codes
from fieldapp.field.checkin.admission import NO_STATION, admit, enter_by_poster
from fieldapp.forms import Values, clean
from fieldapp.journal import conflicts, edits, history
from fieldapp.journal.models import Entry
from fieldapp.resources import actor_cards, hierarchy, lookup, people
from fieldapp.resources.models import Resource
from fieldapp.resources.vocabulary import TEAMS

# The answers that stay true of a responder from one incident to the next.
_REUSED_ANSWERS = (
    "agency",
    "kind",
    "position",
    "contact",
    "home_unit",
    "home_address",
    "state",
    "kind_detail",
    "resource_type",
    "category",
    "qualifications",
    "id_number",
    "pay",
)

routes = incident_blueprint("checkin")
posters = Blueprint("posters", __name__)


@posters.get("/c/<code>")
@public
def poster(code: str) -> str:
    """Show the check-in page for a scanned poster, joining the browser to its incident."""
    actor, found = enter_by_poster(code)
    return _render_check_in(actor, found.code, found)


@posters.get("/c")
@public
def typed_code() -> ResponseReturnValue:
    """Redirect to the poster, invitation or other page whose code or link was given."""
    path = typed_codes.path_for(clean(request.args.get("code", "")))
    return redirect(path or abort(404, NO_STATION))


@routes.get("/team/<code>")
@public
def join_a_team(code: str) -> str:
    """Show the page for joining a team. Like a poster, the code admits a new phone."""
    named, current_code = team_codes.parse_code(clean(code)) or throttle.refuse_wrong_code(
        team_codes.NOT_A_CODE + "."
    )
    team = named.kept
    device = sessions.cookie_device(named.incident_id)
    if named.incident_id != g.incident_id:
        abort(404)
    if team.gone:
        abort(410, "That team has left the incident. Scan the poster at your check-in station.")
    if not current_code:
        abort(410, f"{team_codes.REPLACED}.")
    if device and device.may_read:
        actor = sessions.act_as(device)
    else:
        poster_code = "" if team.expected else team_codes.station_of(team).code
        actor = admit(team.incident, poster_code, counted_as=team.id)
    mine = actor_cards.main_card(actor)
    return render_template(
        "field/checkin/join.html",
        team=team,
        mine=mine if mine and not mine.gone else None,
        inside=bool(
            mine and (team == mine or mine.team_id == team.id or team in hierarchy.ancestors(mine))
        ),
        values={"team": code, "self": "yes", "agency": team.agency, "name": actor.member.name}
        | {"kind": _likely_kind(team)},
    )


def _likely_kind(team: Resource) -> str:
    """Return what is most likely joining a team.

    Until a strike team or task force has listed any units, its captains are bringing them.
    """
    if team.kind not in TEAMS or team.formed:
        return "person"
    units = [each for each in team.parts() if each.kind != "person"]
    if any(each.listed_under_id for each in units):
        return "person"
    return units[0].kind if units else "engine"


@routes.app_template_global()
def joining_address(team: Resource) -> str:
    """Return the address in a leader's QR code.

    The team's name is in the fragment, so that a phone which scans it with no signal can show it.
    """
    path = url_for("checkin.join_a_team", code=team_codes.code_for(team))
    return f"{path}#{urlencode({'name': team.name[:20]})}"


@routes.get("/check-in")
@allow(anyone)
def own_check_in() -> str:
    """Show the check-in page again, for the poster by which this device joined."""
    actor = current()
    code = "" if staff(actor) else Device.get_by_id(actor.device_id).poster_code
    return _render_check_in(actor, code, PosterCode.find(code))


@routes.get("/card")
@allow(anyone)
def own_card() -> str:
    return _render_card(actor_cards.main_card(current()))


@routes.get("/resources/<resource_id>")
@allow(anyone)
def card(resource_id: str) -> ResponseReturnValue:
    """Show a resource's card, or its T-card if it has no check-in of its own."""
    actor = current()
    resource = lookup.readable_card_or_404(actor, resource_id)
    if (resource.expected and not resource.on_the_road) or resource.formed:
        return redirect(url_for("tcards.card", resource_id=resource.id))
    return _render_card(resource)


def _render_check_in(actor: Actor, code: str, poster: PosterCode | None) -> str:
    mine = actor_cards.main_card(actor)
    present = mine if mine and not mine.gone else None
    values = {"station": code, "self": "yes", **({} if present else _previous_answers(actor))}
    return render_template(
        "field/checkin/check_in.html", poster=poster, mine=present, values=values
    )


def _previous_answers(actor: Actor) -> Values:
    """Return the answers from this phone's last check-in here, or else on another incident."""
    elsewhere = (
        actor_cards.find_main_card_of(device.member) for device in sessions.joined_devices()
    )
    last = actor_cards.main_card(actor) or next(filter(None, elsewhere), None)
    if last is None:
        return {"name": actor.member.name}
    unit = {"identifier": last.name} if last.leader and last.leader != last.name else {}
    answers = {
        "name": last.person,
        **unit,
        **{name: getattr(last, name) for name in _REUSED_ANSWERS},
    }
    return {**answers, **_previous_parts(last)} if last == actor_cards.main_card(actor) else answers


def _previous_parts(team: Resource) -> Values:
    """Return the form values that list a returning team's units and people.

    A team that comes back to an incident usually has the same people as when it left.
    """
    form = forms.CheckIn({}, team.incident.zone)
    left_with_it = (p for p in hierarchy.parts_in_order(team) if p.released_at == team.released_at)
    parts = [p for p in left_with_it if p.id != team.handed_to or p.kind != "person"]
    units = [
        {key: str(getattr(part, key) or "") for key in form.unit.columns}
        for part in parts
        if part.kind in forms.UNITS
    ]
    people = [
        {"name": p.name, "position": p.position, "unit": "" if p.parent == team else p.parent.name}
        for p in parts
        if p.kind == "person"
    ]
    size = {"personnel": str(team.personnel or "")}
    return {**size, **form.unit.as_lists(units), **form.person.as_lists(people)}


def _render_card(resource: Resource | None) -> str:
    if resource is None:
        return render_template("field/checkin/card_waiting.html")
    actor, key = current(), f"resource:{resource.id}"
    # Find the entry that created the card by its position in the journal, because a part of a team
    # was created by an entry about the team.
    created_by = Entry.select(Entry.id).where(
        Entry.incident == actor.incident, Entry.seq == resource.first_seq
    )
    values = forms.Edit.values_for(resource, key, actor.incident.zone)
    answers_for = actor_cards.answers_for(actor, resource)
    is_recorder = actor.can(Can.RECORD)
    is_own = actor_cards.is_own(actor, resource)
    return render_template(
        "field/checkin/card.html",
        resource=resource,
        parts=hierarchy.outline([resource], expected=resource.expected)[1:],
        values={"resource": resource.id, **values},
        edit_conflicts=edits.conflicts_on(key),
        may_edit=is_recorder or answers_for,
        answers_for=answers_for,
        keeps_their_log=answers_for and not (is_own or people.has_phone(resource.holder_id)),
        is_own=is_own,
        supervises=actor_cards.supervises(actor, resource),
        merged=actions_merge.merged_check_ins(resource) if is_recorder else [],
        conflicts=conflicts.conflicts_about_cards(actor.incident, resource.ids)
        if actor.can(Can.REVIEW)
        else [],
        history=history.entries_about(
            actor, resource.ids, ("checkin", "supervisor.", "team."), also=[created_by.get().id]
        ),
    )
