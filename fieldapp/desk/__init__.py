"""The engine for desk forms: one definition gives a form its editor, entries, pages and PDF.

To add a form, read `definitions` and `parts`, and register it with `actions_parts.define`. Only
what people typed is stored (`models`, `storage`). A `drafts.Draft` lays that over what is derived
from the incident's data, and `contents`, `layout` and `paper` prepare the result for the screen and
for print.
"""
