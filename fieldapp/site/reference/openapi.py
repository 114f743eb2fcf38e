"""Assembles the OpenAPI 3.1 document."""

from typing import Any

from fieldapp.site.reference import bodies, entry_schemas, kinds, operations

_INTRODUCTION = """\
Everything that anyone does on an incident is an entry: an id, a kind, some fields and a time. \
Send entries to `POST /api/v1/sync`, and keep each one until its receipt is `applied` or `refused`.

Every value in an entry's `fields` is a string or a list of strings, numbers included. The bounds \
of a count are in its `pattern`, and as numbers in `x-minimum` and `x-maximum`. An empty string is \
no answer, and in an edit it clears the field.

The schemas give the plain spelling of each value. The server is more forgiving: it drops white \
space at either end, reads a list of one string as that string, and accepts other spellings of \
choices and times, such as `Strike Team` for `strike_team` and `true` for `yes`.

An entry that fits its schema can still be refused. The server also checks who sent it, that its \
times and dates exist, that the records it names exist, and that the step is allowed just then.\
"""


def build_document() -> dict[str, Any]:
    """Build the document from the code alone. Nothing here reads the database."""
    described = list(kinds.describe_kinds().values())
    return {
        "openapi": "3.1.0",
        "info": {"title": "fieldapp", "version": "1", "description": _INTRODUCTION},
        "servers": [{"url": "/"}],
        "security": [{"bearer": []}],
        "paths": operations.build_paths(),
        "components": {
            "securitySchemes": {
                "bearer": {
                    "type": "http",
                    "scheme": "bearer",
                    "description": "A token from `fieldapp incident new` or from "
                    "`POST /api/v1/devices`. It belongs to one device on one incident.",
                }
            },
            "schemas": bodies.build_schemas() | entry_schemas.build_schemas(described),
        },
    }
