"""The address of a desk form, and the form that a request’s address names."""

from flask import abort, request

from fieldapp.core.access.guards import NOT_YOURS, current
from fieldapp.desk.definitions import DEFINITIONS, Per
from fieldapp.desk.drafts import Draft
from fieldapp.desk.workspaces import workspace_for
from fieldapp.forms import clean
from fieldapp.web.periods import chosen_moment
from fieldapp.web.templating import url_once


def form_url(draft: Draft, endpoint: str = "desk.page", **more: str) -> str:
    named = {name: value for name, value in (draft.address | more).items() if value}
    return url_once(endpoint, number=draft.definition.number, **named)


def requested_draft(number: str) -> Draft:
    """The form that the address names, if the reader may see it."""
    definition, actor = DEFINITIONS.get(number) or abort(404), current()
    workspace = workspace_for(actor)
    several = definition.per not in {Per.INCIDENT, Per.PERIOD}
    sheet = clean(request.args.get("sheet", "")) if several else ""
    draft = workspace.open(definition, chosen_moment(), sheet)
    if not definition.may_read(actor, draft.document.owner_id):
        abort(403, NOT_YOURS)
    could_be = definition.sheets(workspace) if definition.sheets else ()
    mine = definition.per is Per.KEEPER and actor.is_(sheet)
    if several and not (draft.begun or mine or sheet in could_be):
        abort(404)
    return draft
