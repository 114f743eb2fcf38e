"""The list of expected resources, and the pages that upload, preview and import a file."""

from datetime import timedelta
from typing import Any
from urllib.parse import urlencode

from flask import abort, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from fieldapp.core import clock, codes, db
from fieldapp.core.access.guards import allow, current, incident_blueprint
from fieldapp.forms import clean
from fieldapp.journal.bundles import files, sealing
from fieldapp.resources import hierarchy
from fieldapp.resources.models import Resource
from fieldapp.tracking.orders import arrivals, en_route, import_jobs, import_plan, importer, roster
from fieldapp.tracking.orders.actions import may_take_orders
from fieldapp.tracking.orders.columns import COLUMNS
from fieldapp.tracking.orders.models import Upload
from fieldapp.web import downloads, uploads
from fieldapp.web.entries.templating import check_form_token
from fieldapp.web.importing import decoding, grids, tables, times
from fieldapp.web.importing.problems import Unreadable
from fieldapp.web.importing.tables import Choices
from fieldapp.web.paging import page_of_query

_UPLOAD_LIFETIME = timedelta(hours=2)
_UPLOAD_GONE = (
    "That file has been imported, or was left for over two hours. Choose it again if need be."
)
_MAX_CANCELLED = 10

routes = incident_blueprint("orders")
routes.add_app_template_global(arrivals.match_orders, "expected_cards")
routes.add_app_template_global(db.long_write_under_way, "import_under_way")


@routes.get("/expected")
@allow(may_take_orders)
def expected() -> str:
    """List the expected resources with their parts, and the latest that are not coming."""
    incident = current().incident
    typed = clean(request.args.get("q", "")).strip()
    coming = arrivals.select_expected(incident)
    found = coming.where(Resource.matching(typed)) if typed else coming
    found_ids = found.select(Resource.id).order_by()
    orders_by_crew = en_route.orders_by_crew(incident)
    roots = found.where(Resource.parent.is_null() | Resource.parent.not_in(found_ids))
    page = page_of_query(
        roots if typed else roots.where(Resource.id.not_in(list(orders_by_crew.values())))
    )
    cancelled = Resource.select().where(
        Resource.incident == incident,
        Resource.status == "expected",
        Resource.turned_away_at.is_null(False),
        Resource.parent.is_null(),
    )
    stations = incident.stations()
    groups: list[tuple[Resource, list[Resource]]] = []
    for depth, card in hierarchy.outline(page.items, expected=True):
        if depth:
            groups[-1][1].append(card)
        else:
            groups.append((card, []))
    return render_template(
        "tracking/orders/expected.html",
        page=page,
        groups=groups,
        orders_by_crew=orders_by_crew,
        cancelled=list(cancelled.order_by(Resource.seq.desc()).limit(_MAX_CANCELLED)),
        stations=stations,
        station=next((s for s in stations if s.id == request.args.get("station")), stations[0]),
    )


@routes.route("/import", methods=["GET", "POST"])
@allow(may_take_orders)
def upload() -> ResponseReturnValue:
    """Store an uploaded file for its preview. A sealed bundle of entries is applied at once."""
    if request.method != "POST":
        return render_template("tracking/orders/upload.html", problem="")
    try:
        name, data = uploads.read_upload(grids.BYTE_LIMIT, grids.TOO_BIG)
    except uploads.Missing as missing:
        return render_template("tracking/orders/upload.html", problem=str(missing)), missing.status
    member = current().member
    if sealing.is_bundle(data):
        try:
            return render_template(
                "journal/bundles/taken.html", lines=files.import_bundle(current(), data)
            )
        except sealing.BrokenBundle as broken:
            return render_template("tracking/orders/upload.html", problem=str(broken)), 422
    with db.writing(current().incident.id):
        Upload.delete().where(
            (Upload.member == member) | (Upload.at < clock.now() - _UPLOAD_LIFETIME)
        ).execute()
        stored = Upload.create(
            id=codes.random_code(20), member=member, name=name, data=data, at=clock.now()
        )
    return redirect(url_for("orders.preview", upload_id=stored.id), 303)


@routes.route("/import/<upload_id>", methods=["GET", "POST"])
@allow(may_take_orders)
def preview(upload_id: str) -> ResponseReturnValue:
    """Show what importing an upload would do or, on a POST, import it."""
    actor = current()
    stored = Upload.get_or_none(Upload.id == clean(upload_id), Upload.member == actor.member)
    if "HX-Request" in request.headers:
        # An htmx refresh wants only the page's `live` block, which shows nothing from the file, so
        # skip parsing it.
        return render_template("tracking/orders/upload.html", problem="")
    if _own_progress(upload_id) or (not stored and import_jobs.find_outcome(actor, upload_id)):
        return _redirect_to_progress(upload_id)
    if stored is None:
        abort(404, _UPLOAD_GONE)
    choices = _parse_choices()
    station = clean(request.args.get("station", ""))
    shown: dict[str, Any] = {"table": None, "plan": None, "problems": []}
    try:
        with downloads.heavy_work():
            table = shown["table"] = importer.parse_table(bytes(stored.data), choices)
            parsed = roster.parse_roster(table, choices, actor.incident.zone)
        if request.method == "POST":
            check_form_token()
            if importer.is_big(parsed):
                import_jobs.start(actor, stored, table, parsed, station)
                return _redirect_to_progress(upload_id)
            with db.writing(actor.incident.id):
                done = importer.write_roster(actor, table, parsed, stored.name, station)
                stored.delete_instance()
            return render_template("tracking/orders/done.html", plan=done, name=stored.name)
        shown["plan"] = import_plan.build_plan(actor.incident, parsed, table)
    except Unreadable as unreadable:
        shown["problems"] = unreadable.messages
    options = {
        "columns": COLUMNS,
        "encodings": decoding.ENCODINGS,
        "orders": times.ORDERS,
        "letter": grids.column_letter,
    }
    page = render_template(
        "tracking/orders/preview.html", name=stored.name, choices=choices, **options, **shown
    )
    return page, 422 if request.method == "POST" else 200


@routes.get("/import/<upload_id>/progress")
@allow(may_take_orders)
def progress(upload_id: str) -> str:
    """Show how far the import of a big upload has got, or how it ended."""
    actor, upload_id = current(), clean(upload_id)
    # An import may end between these reads. In this order, one of them always accounts for it.
    under_way = _own_progress(upload_id)
    own = Upload.select(Upload.name).where(Upload.id == upload_id, Upload.member == actor.member)
    stored = own.first()
    outcome = import_jobs.find_outcome(actor, upload_id)
    return render_template(
        "tracking/orders/progress.html",
        name=(outcome or stored or abort(404, _UPLOAD_GONE)).name,
        upload_id=upload_id,
        query=_query(),
        progress=None if outcome else under_way,
        outcome=outcome,
        is_shared=db.is_shared(),
    )


def _own_progress(upload_id: str) -> db.LongWrite | None:
    found = db.long_write_under_way(current().incident.id)
    return found if found and found.key == upload_id else None


def _redirect_to_progress(upload_id: str) -> ResponseReturnValue:
    return redirect(url_for("orders.progress", upload_id=upload_id) + _query(), 303)


def _query() -> str:
    """Return the query string, which holds the choices of how to read the file."""
    return f"?{urlencode(request.args)}" if request.args else ""


def _parse_choices() -> Choices:
    """Return the user's choices of how to read the file, from the query string.

    Columns that were chosen for one sheet or heading row mean nothing for another, so they are
    dropped when either changes.
    """
    given = request.args
    known = {*COLUMNS, tables.SKIP}
    same_table = all(
        given.get(f"was_{name}", "") == given.get(name, "") for name in ("sheet", "row")
    )
    columns = {
        name.removeprefix("column_"): key
        for name, key in given.items()
        if name.startswith("column_") and key in known
    }
    return Choices(
        encoding=given.get("encoding", "") if given.get("encoding") in decoding.ENCODINGS else "",
        sheet=given.get("sheet", ""),
        heading_row=given.get("row", type=int)
        if given.get("was_sheet", "") == given.get("sheet", "")
        else None,
        columns=columns if same_table else {},
        dates=given.get("dates", "") if given.get("dates") in times.ORDERS else "",
        day=given.get("day", ""),
    )
