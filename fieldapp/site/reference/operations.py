"""The routes in the OpenAPI document. bodies.py has the schemas that they name."""

from typing import Any

from fieldapp.desk.definitions import DEFINITIONS
from fieldapp.journal.envelope import BATCH_BYTES, BATCH_ENTRIES
from fieldapp.site.exports import catalog
from fieldapp.site.reference.entry_schemas import Schema, ref

Json = dict[str, Any]

_ERRORS = {
    "400": "The request is malformed.",
    "401": "There is no token, or this server did not sign it.",
    "403": "The caller may not do this.",
    "404": "The server does not have what was named, or it is not the caller's to see.",
    "410": "The incident was deleted. This is final: stop sending, and drop any sent copies.",
    "413": f"The body is over {BATCH_BYTES:,} bytes, or has over {BATCH_ENTRIES} entries.",
    "429": "A rate limit was passed. Try again after the seconds in `Retry-After`.",
    "503": "The database cannot be used just now. Nothing is lost. Try again.",
}
_READ_ERRORS = ("400", "401", "403", "404", "410", "503")
_PDF = "application/pdf"
_XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
_FILTERS = {
    "period": "Any moment in the operational period, in ISO 8601 with an offset.",
    "day": "A date like `2026-08-23`.",
    "q": "Text to search for.",
}


def build_paths() -> dict[str, Json]:
    return _api_paths() | _download_paths()


def _api_paths() -> dict[str, Json]:
    cursor = _parameter("after", "query", "The `next` of the page before. Leave it out at first.")
    return {
        "/healthz": {
            "get": {
                "operationId": "checkHealth",
                "summary": "Check that the server can write to its database",
                "security": [],
                "responses": {
                    "200": _json("The database can be written.", ref("Health")),
                    "503": _html("The database does not answer, or a write is stuck."),
                },
            }
        },
        "/api/v1/openapi.json": {
            "get": {
                "operationId": "getOpenApiDocument",
                "summary": "Get this document",
                "security": [],
                "responses": {"200": _json("The OpenAPI document.", {"type": "object"})},
            }
        },
        "/api/v1/devices": {
            "post": {
                "operationId": "joinIncident",
                "summary": "Join an incident with a station's code, and get a token",
                "description": "A code that is wrong or has been replaced gets 404. The code of a "
                "closed incident gets 403.",
                "security": [],
                "requestBody": _json("The code.", ref("JoinRequest")) | {"required": True},
                "responses": {
                    "200": _json("A new device has joined.", ref("JoinReply")),
                    **_json_errors("400", "403", "404", "413", "429", "503"),
                },
            }
        },
        "/api/v1/sync": {
            "post": {
                "operationId": "sync",
                "summary": "Send entries, and get a receipt for each",
                "description": "This is the only way to write to an incident. Entries are applied "
                "in order, and one that fails never holds up the next. The status is 200 whatever "
                "the receipts say. It is safe to send an entry twice.",
                "requestBody": _json("The batch.", ref("SyncRequest")) | {"required": True},
                "responses": {
                    "200": _json("Each entry has a receipt.", ref("SyncReply")),
                    **_json_errors("400", "401", "404", "410", "413", "503"),
                },
            }
        },
        "/api/v1/incidents/{incident_id}/entries": {
            "get": {
                "operationId": "listEntries",
                "summary": "List the applied entries that the caller may read, oldest first",
                "description": "It is for staff, which means members who hold a position.",
                "parameters": [_incident_id(), cursor],
                "responses": {
                    "200": _json("A page of entries.", ref("AppliedEntryPage")),
                    **_json_errors(*_READ_ERRORS),
                },
            }
        },
        "/api/v1/incidents/{incident_id}/resources": {
            "get": {
                "operationId": "listResources",
                "summary": "List every resource's card, in order of request number",
                "description": "It is for staff, which means members who hold a position. A "
                "check-in that was merged into another is not listed.",
                "parameters": [_incident_id(), cursor],
                "responses": {
                    "200": _json("A page of resources.", ref("ResourcePage")),
                    **_json_errors(*_READ_ERRORS),
                },
            }
        },
    }


def _download_paths() -> dict[str, Json]:
    form = [
        _parameter("number", "path", "The form's number.", sorted(DEFINITIONS)),
        _parameter("period", "query", f"{_FILTERS['period']} By default it is now."),
        _parameter("sheet", "query", "Which of several forms, as in the `sheet` of its entries."),
    ]
    plan = _parameter("plan_id", "path", "The id of the `plan.publish` entry.")
    message = _parameter("message_id", "path", "The id of the `message` entry.")
    return {
        "/i/{incident_id}/lists/{name}.csv": _download(
            "downloadListAsCsv", "Download a list as CSV", "text/csv", _list_parameters()
        ),
        "/i/{incident_id}/lists/{name}.xlsx": _download(
            "downloadListAsXlsx", "Download a list for Excel", _XLSX, _list_parameters()
        ),
        "/i/{incident_id}/forms/{number}.pdf": _download(
            "downloadDeskForm", "Download a desk form", _PDF, form
        ),
        "/i/{incident_id}/plans/{plan_id}.pdf": _download(
            "downloadPlan", "Download a published action plan", _PDF, [plan]
        ),
        "/i/{incident_id}/messages/{message_id}.pdf": _download(
            "downloadMessage", "Download an ICS 213 message with its replies", _PDF, [message]
        ),
    }


def _list_parameters() -> list[Json]:
    tables = catalog.tables()
    titles = ", ".join(f"`{name}` ({table.title})" for name, table in tables.items())
    parameters = [_parameter("name", "path", f"The list: {titles}.", list(tables))]
    for key in sorted({key for table in tables.values() for key in table.filters}):
        names = ", ".join(f"`{name}`" for name, table in tables.items() if key in table.filters)
        meaning = _FILTERS.get(key, f"Lists only the rows with this {key}.")
        parameters.append(_parameter(key, "query", f"{meaning} It applies to {names}."))
    return parameters


def _download(operation_id: str, summary: str, media_type: str, parameters: list[Json]) -> Json:
    # Only the routes under /api/ give their errors as JSON.
    errors = {status: _html(_ERRORS[status]) for status in _READ_ERRORS}
    return {
        "get": {
            "operationId": operation_id,
            "summary": summary,
            "parameters": [_incident_id(), *parameters],
            "responses": {"200": {"description": "The file.", "content": {media_type: {}}}}
            | errors,
        }
    }


def _incident_id() -> Json:
    return _parameter("incident_id", "path", "The id of the token's incident.")


def _parameter(name: str, where: str, description: str, choices: list[str] | None = None) -> Json:
    return {
        "name": name,
        "in": where,
        "description": description,
        "required": where == "path",
        "schema": {"type": "string", "enum": choices} if choices else {"type": "string"},
    }


def _json(description: str, schema: Schema) -> Json:
    return {"description": description, "content": {"application/json": {"schema": schema}}}


def _html(description: str) -> Json:
    return {"description": description, "content": {"text/html": {}}}


def _json_errors(*statuses: str) -> dict[str, Json]:
    return {
        status: _json(_ERRORS[status], ref("Deleted" if status == "410" else "Error"))
        for status in statuses
    }
