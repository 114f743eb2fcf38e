"""The JSON Schema of what the API's routes take and return, apart from each kind's own fields."""

from fieldapp.forms import TEXT_LIMIT
from fieldapp.forms.fields import ID_PATTERN
from fieldapp.journal.envelope import BATCH_BYTES, BATCH_ENTRIES
from fieldapp.resources.vocabulary import KINDS as RESOURCE_KINDS
from fieldapp.resources.vocabulary import STATUSES
from fieldapp.site.reference.entry_schemas import Schema, ref


def build_schemas() -> dict[str, Schema]:
    return _shared_schemas() | _sync_request_schemas() | _sync_reply_schemas() | _list_schemas()


def _shared_schemas() -> dict[str, Schema]:
    text = {"type": "string", "maxLength": TEXT_LIMIT}
    return {
        "Value": {
            "description": "A value under a name that the kind does not have. It is stored with "
            "the entry, and has no effect.",
            "oneOf": [text, {"type": "array", "items": text}],
        },
        "Error": _object("Why a request failed.", {"error": _string("A message for a person.")}),
        "Deleted": _object(
            "An administrator has deleted the incident.",
            {
                "error": _string("A message for a person."),
                "deleted": _boolean("Always `true`.") | {"enum": [True]},
            },
        ),
        "Health": _object(
            "The server is well.", {"status": _string("Always `ok`.") | {"enum": ["ok"]}}
        ),
        "JoinRequest": _object(
            "A request to join an incident.",
            {"station": _string("The code on a station's check-in poster.")},
        ),
        "JoinReply": _object(
            "A new device on the incident. It holds no position until one is granted.",
            {"token": _string("The device's bearer token, which both reads and sends.")},
        ),
    }


def _sync_request_schemas() -> dict[str, Schema]:
    entry_id = _string(
        "An id that the sender makes, such as a UUID. What the entry creates has it too."
    )
    known = _integer(
        "The `seq` of the journal when the author's page was made, which tells the server what "
        "they had seen. Without it, they are taken to have seen all that arrived before `made_at`."
    )
    entries = _array("The entries, which are applied in this order.", ref("Entry"))
    return {
        "Envelope": _object(
            "What every entry has besides its `kind` and its `fields`.",
            {
                "id": entry_id | {"pattern": f"^{ID_PATTERN.pattern}$"},
                "made_at": _instant("When the entry was saved, by the sender's clock."),
            },
            optional={
                "incident": _string(
                    "The incident's id. If it is not the token's, the entry is refused."
                ),
                "resent": _boolean(
                    "Set this when sending an entry again after a restore. If a grant or an "
                    "earlier step is missing, the entry then waits instead of being refused."
                ),
                "stamp": _string(
                    "The entry's stamp, when it is sent again. It is then applied with the "
                    "author, positions and time of arrival that it first had."
                ),
                "known": known | {"minimum": 0, "maximum": 2**31 - 1},
                "fixes": _string("The id of a refused entry that this one puts right."),
            },
        ),
        "SyncRequest": _object(
            f"A batch of entries, of at most {BATCH_BYTES:,} bytes in all.",
            {"entries": entries | {"maxItems": BATCH_ENTRIES}},
            optional={
                "sent_at": _instant(
                    "The sender's clock. If it is over five minutes out, the entries are flagged. "
                    "They are never refused or retimed for that."
                ),
                "epoch": _string(
                    "The `epoch` of the last reply. If it is no longer current, nothing is "
                    "applied and each entry's receipt is `waiting`."
                ),
                "last": _string(
                    "The id of the sender's last entry that was `applied`. If the server has lost "
                    "it, nothing is applied, each receipt is `waiting`, and the reply has `lost`."
                ),
                "stamps": _boolean("Asks for `stamps` in the reply."),
                "news": _boolean("Asks for `news` in the reply, if there are no entries."),
            },
        ),
    }


def _sync_reply_schemas() -> dict[str, Schema]:
    status = _string(
        "`applied`: it is committed to disk, and a repeat changes nothing. `waiting`: send it "
        "again later. `refused`: this is final."
    )
    strings = {"type": "array", "items": {"type": "string"}}
    return {
        "Receipt": _object(
            "What became of one entry. Keep an entry until it is `applied` or `refused`.",
            {
                "id": _or_null(_string("The entry's id, or null if it had none that is a string.")),
                "status": status | {"enum": ["applied", "waiting", "refused"]},
            },
            optional={
                "errors": _mapping("With `refused`: the messages for each wrong field.", strings),
                "reason": _string("With `waiting`: what the entry is waiting for."),
            },
        ),
        "SyncReply": _object(
            "The receipts for a batch, and the state of the incident's journal.",
            {
                "receipts": _array("One for each entry, in the order sent.", ref("Receipt")),
                "epoch": _string(
                    "It changes when the database is restored from a backup. Then send every "
                    "entry again, marked `resent`."
                ),
                "seq": _integer("The number of entries in the incident's journal."),
                "backed_up": _integer("What `seq` was at the last automatic backup."),
                "closed": _boolean("Whether the incident is closed."),
                "clock_ahead": _integer("How many seconds `sent_at` was ahead of the server."),
                "late": _array(
                    "The ids of the applied entries that are marked late.", {"type": "string"}
                ),
            },
            optional={
                "lost": _boolean(
                    "True if the journal lacks the entry named by `last`. Then send every entry "
                    "again, marked `resent`."
                ),
                "stamps": _mapping(
                    "If asked for: each applied entry's stamp, by the entry's id. Keep it, to "
                    "send with the entry after a restore.",
                    {"type": "string"},
                ),
                "redacted": _mapping(
                    "Once the incident has a redaction: what to keep in place of each of the "
                    "caller's redacted entries, by the entry's id.",
                    _object(
                        "What is left of a redacted entry.",
                        {"fields": _mapping("Its fields now.", ref("Value"))},
                        optional={"stamp": _string("If it is applied, the stamp that fits them.")},
                    ),
                ),
                "news": _string(
                    "If asked for: a value that changes whenever the caller's offline pages may "
                    "have changed."
                ),
            },
        ),
    }


def _list_schemas() -> dict[str, Schema]:
    text = {"type": "string"}
    values = {"oneOf": [text, {"type": "array", "items": text}]}
    return {
        "AppliedEntry": _object(
            "An entry in the incident's journal.",
            {
                "id": _string("The id that its sender gave it."),
                "kind": _string("Its kind."),
                "fields": _mapping("Its fields, as they were sent.", values),
                "author": _string("The id of the member who wrote it."),
                "author_name": _string("That member's name when they wrote it."),
                "happened_at": _instant("When the thing that it records happened."),
                "made_at": _instant("When it was saved, by the sender's clock."),
                "received_at": _instant("When the server received it."),
                "carried_by": _or_null(_string("Who carried it in a bundle, if anyone did.")),
                "late": _boolean("Whether it came after a signature, a release or the closing."),
                "clock_flagged": _boolean("Whether the sender's clock seemed to be wrong."),
            },
        ),
        "AppliedEntryPage": _page("AppliedEntry"),
        "Resource": _object(
            "The card of a person, a crew, a machine or a team.",
            {
                "id": _string("The id by which entries name it."),
                "name": _string("Its name or identifier."),
                "kind": _string("What kind of resource it is.") | {"enum": list(RESOURCE_KINDS)},
                "agency": _string("Its agency."),
                "leader": _string("Its leader's name."),
                "order_number": _string("Its order or request number, like `E-12`."),
                "id_number": _string("The ID number that was given at check-in."),
                "status": _string("Its current status.") | {"enum": list(STATUSES)},
                "place": _or_null(_string("The id of the place where it is.")),
                "personnel": _integer(
                    "Its head count. A team's includes its parts, less any that were released "
                    "ahead of it."
                ),
                "parent": _or_null(_string("The id of the crew or team that it is part of.")),
                "team_number": _or_null(_integer("Only a team formed on the incident has one.")),
                "confirmed": _boolean("Whether its check-in has been confirmed."),
                "checked_in_at": _or_null(
                    _instant("When it checked in. It is null while expected.")
                ),
            },
        ),
        "ResourcePage": _page("Resource"),
    }


def _page(item: str) -> Schema:
    return _object(
        "One page of a list. A page can be empty and still have a `next`.",
        {
            "items": _array("The items on this page.", ref(item)),
            "next": _or_null(
                _string("Pass this as `after` for the next page. It is null at the end.")
            ),
        },
    )


def _object(
    description: str, required: dict[str, Schema], optional: dict[str, Schema] | None = None
) -> Schema:
    return {
        "description": description,
        "type": "object",
        "properties": required | (optional or {}),
        "required": list(required),
    }


def _mapping(description: str, values: Schema) -> Schema:
    return {"description": description, "type": "object", "additionalProperties": values}


def _array(description: str, items: Schema) -> Schema:
    return {"description": description, "type": "array", "items": items}


def _string(description: str) -> Schema:
    return {"description": description, "type": "string"}


def _instant(description: str) -> Schema:
    return _string(description) | {"format": "date-time"}


def _integer(description: str) -> Schema:
    return {"description": description, "type": "integer"}


def _boolean(description: str) -> Schema:
    return {"description": description, "type": "boolean"}


def _or_null(schema: Schema) -> Schema:
    return schema | {"type": [schema["type"], "null"]}
