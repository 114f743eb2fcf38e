"""Building the URL of a desk form, and opening the form that a request's URL names."""

from flask import abort, request

from fieldapp.core.access.guards import NOT_YOURS, current
from fieldapp.desk.definitions import DEFINITIONS, Per
from fieldapp.desk.drafts import Draft
from fieldapp.desk.workspaces import workspace_for
from fieldapp.forms import clean
from fieldapp.web.periods import chosen_moment
from fieldapp.web.templating import cached_url_for


def form_url(draft: Draft, endpoint: str = "desk.page", **more: str) -> str:
    """Return the URL of a draft's page, or of another endpoint that takes the same arguments."""
    named = {name: value for name, value in (draft.address | more).items() if value}
    return cached_url_for(endpoint, number=draft.definition.number, **named)


def requested_draft(number: str) -> Draft:
    """Return the sheet that the request names, or abort if it is unknown or not the reader's."""
    definition = DEFINITIONS.get(number) or abort(404)
    actor = current()
    workspace = workspace_for(actor)
    has_sheets = definition.per not in {Per.INCIDENT, Per.PERIOD}
    sheet = clean(request.args.get("sheet", "")) if has_sheets else ""
    draft = workspace.open(definition, chosen_moment(), sheet)
    if not definition.may_read(actor, draft.document.owner_id):
        abort(403, NOT_YOURS)
    places = definition.sheets(workspace) if definition.sheets else ()
    is_own_log = definition.per is Per.KEEPER and actor.is_(sheet)
    if has_sheets and not (draft.begun or is_own_log or sheet in places):
        abort(404)
    return draft
