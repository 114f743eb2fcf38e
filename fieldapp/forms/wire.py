"""How a field describes itself to programmers who send it through the API.

site/reference builds the OpenAPI document, docs/kinds.md and docs/fields.md from these
descriptions. They play no part in reading or validating an entry.
"""

from collections.abc import Mapping
from dataclasses import KW_ONLY, dataclass


@dataclass(frozen=True)
class ValueType:
    """The values that a field class accepts. Each class names one as its `value_type`."""

    # The name of its schema in the OpenAPI document, like "Money". No two types share a name.
    name: str
    # Whole sentences that say what to send, with an example. They are published.
    description: str
    _: KW_ONLY
    # A regular expression for the whole of a value that is not empty. It has to mean the same in
    # Python and in JavaScript.
    pattern: str = ""
    # The most characters in a value, where that is not `TEXT_LIMIT`.
    max_length: int | None = None
    # Whether a list of values can be sent, and the most values that the list can hold.
    is_list: bool = False
    max_items: int | None = None


@dataclass(frozen=True)
class WireField:
    """One name in an entry's `fields`. A time, a signature and a table each have several."""

    name: str
    value_type: ValueType
    # Whole sentences that say what the value means. They are published.
    meaning: str
    _: KW_ONLY
    # The only values that are accepted, each with its label.
    choices: Mapping[str, str] | None = None
    # The lowest and highest whole numbers that are accepted.
    bounds: tuple[int, int] | None = None
    default: str = ""
    # Whether a value under this name is enough to answer a required field.
    satisfies_need: bool = True
    # Whether it only goes with the name before it, as `at_date` goes with `at`.
    is_companion: bool = False


def join_sentences(*texts: str) -> str:
    """Join labels and sentences, ending each with a full stop and dropping empties and repeats."""
    stripped = filter(None, (text.strip() for text in texts))
    ended = (text if text.endswith((".", "?", "!", ":")) else f"{text}." for text in stripped)
    return " ".join(dict.fromkeys(ended))
