"""Rendering the options of a choice field. There may be thousands, too many for a template loop."""

from html import escape

from markupsafe import Markup

from fieldapp.forms import Choice, Choices
from fieldapp.web.printing.text_metrics import shorten

_LONGEST_LABEL = 300


def list_options(field: Choice) -> Markup:
    """Render a field's options as the `<option>` elements of a select."""
    return _render_options(field, "<option value=", " selected", "</option>")


def tick_options(field: Choice | Choices) -> Markup:
    """Render a field's options as radio buttons, or as checkboxes if several can be chosen."""
    kind = "checkbox" if isinstance(field, Choices) else "radio"
    start = f'<label class="option"><input type="{kind}" name="{escape(field.name)}" value='
    return _render_options(field, start, " checked", "</label>")


def _render_options(field: Choice | Choices, start: str, chosen_flag: str, end: str) -> Markup:
    chosen = set(field.data) if isinstance(field, Choices) else {field.data}
    lines = [
        f'{start}"{escape(key)}"{chosen_flag if key in chosen else ""}>'
        f"{escape(shorten(label, _LONGEST_LABEL), False)}{end}"
        for key, label in field.options.items()
    ]
    return Markup("\n".join(lines))  # noqa: S704 - each key and label is escaped above
