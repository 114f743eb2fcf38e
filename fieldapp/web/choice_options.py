"""The options of a choice. There may be thousands, so they are not drawn by a template."""

from html import escape

from markupsafe import Markup

from fieldapp.forms import Choice, Choices


def list_options(field: Choice) -> Markup:
    return _each(field, "<option value=", " selected", "</option>")


def tick_options(field: Choice | Choices) -> Markup:
    kind = "checkbox" if isinstance(field, Choices) else "radio"
    start = f'<label class="option"><input type="{kind}" name="{escape(field.name)}" value='
    return _each(field, start, " checked", "</label>")


def _each(field: Choice | Choices, start: str, mark: str, end: str) -> Markup:
    chosen = set(field.data) if isinstance(field, Choices) else {field.data}
    lines = [
        f'{start}"{escape(key)}"{mark if key in chosen else ""}>{escape(label, False)}{end}'
        for key, label in field.options.items()
    ]
    return Markup("\n".join(lines))  # noqa: S704 - each key and label is escaped above
