"""The API reference: the OpenAPI document, docs/kinds.md and docs/fields.md.

All three are generated from the registered kinds and their forms, so a new kind or field class
needs no change here. A new route under /api/ does: describe it in operations.py.

    descriptions.py           the classes that hold what there is to say about a kind
    kinds.py, desk_parts.py   fill those in from each kind and its form
    entry_schemas.py          writes them as JSON Schema
    operations.py, bodies.py  the routes, and the bodies of their requests and replies
    openapi.py                the whole OpenAPI document
    pages.py                  the Markdown pages, and the command that writes them
"""
