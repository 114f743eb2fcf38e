"""Uploading a map or another file to a desk form, and downloading it. Uploads need signal."""

from flask import Response, abort, redirect, render_template, request
from flask.typing import ResponseReturnValue

from fieldapp.core import db
from fieldapp.core.access.actor import staff
from fieldapp.core.access.guards import NOT_YOURS, allow, current, incident_blueprint
from fieldapp.desk import files
from fieldapp.desk.downloads import send_attachment
from fieldapp.desk.drafts import Draft
from fieldapp.desk.models import File
from fieldapp.desk.parts import Table
from fieldapp.desk.urls import form_url, requested_draft
from fieldapp.forms import clean
from fieldapp.journal import Refused
from fieldapp.journal.apply import submit
from fieldapp.web import downloads, uploads
from fieldapp.web.printing import inserts

routes = incident_blueprint("attachments")


@routes.route("/forms/<number>/attach", methods=["GET", "POST"])
@allow(staff)
def attach(number: str) -> ResponseReturnValue:
    """Store an uploaded file, and add its row to the form unless the form already has it."""
    actor, draft = current(), requested_draft(number)
    tables = (part for part in draft.definition.parts if isinstance(part, Table) and part.files)
    table = next(tables, None) or abort(404)
    if not draft.definition.may_edit(actor, table):
        abort(403, NOT_YOURS)
    if request.method != "POST":
        return _render_upload_page(draft, table, {})
    try:
        name, data = uploads.read_upload(files.BYTE_LIMIT, files.TOO_BIG)
        with downloads.heavy_work():
            media_type, pages = inserts.check(data)
    except uploads.Missing as missing:
        return _render_upload_page(draft, table, {}, str(missing)), missing.status
    except inserts.Unusable as unusable:
        return _render_upload_page(draft, table, request.form.to_dict(), str(unusable)), 422
    typed = {key: clean(request.form.get(key, "")) for key in table.typed}
    typed["caption"] = typed["caption"].strip() or name.rpartition(".")[0] or name or "Attachment"
    try:
        with db.writing(actor.incident.id):
            file = files.store(actor.incident, data, media_type, pages)
            if not any(row["file"] == file.id for row in draft.rows(table)):
                submit(
                    actor, draft.definition.kind(table), draft.address | typed | {"file": file.id}
                )
    except Refused as refusal:
        return _render_upload_page(draft, table, typed, next(iter(refusal.errors.values()))[0]), 422
    return redirect(form_url(draft), 303)


@routes.get("/files/<file_id>")
@allow(staff)
def file(file_id: str) -> Response:
    return send_attachment(file_id, request.args.get("name", ""))


@routes.app_template_global()
def file_sizes(rows: list[dict[str, str]]) -> dict[str, str]:
    """Return the type and size of each row's file, by id. A file that is lost is left out."""
    found = File.select().where(File.id << [row["file"] for row in rows]) if rows else ()
    return {each.id: files.describe(each) for each in found}


def _render_upload_page(
    draft: Draft, table: Table, values: dict[str, str], problem: str = ""
) -> str:
    kind = draft.definition.kind(table)
    return render_template(
        "desk/attach.html", draft=draft, kind=kind, values=values, problem=problem
    )
