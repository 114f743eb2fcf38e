"""A signature: strokes drawn with a finger, or a typed name."""

import re
from dataclasses import dataclass
from typing import Any

from fieldapp.forms.fields import Input

# An SVG path on a 600 by 200 grid. Each stroke is "M", then "x y" pairs of whole numbers.
_STROKES = re.compile(r"(?:M[0-9]{1,3} [0-9]{1,3}(?: [0-9]{1,3} [0-9]{1,3})+)+")


@dataclass(frozen=True)
class Mark:
    strokes: str = ""
    name: str = ""


class Sketch(Input):
    """Strokes as in a signature, on a grid of 600 by 450."""

    control = "sketch"
    data: str

    def parse(self, typed: str) -> str:
        if not _STROKES.fullmatch(typed):
            raise ValueError("That drawing could not be read. Draw it again")
        return typed


class SignatureField(Input):
    """Sent as `<name>` (strokes) and `<name>_name`.

    The author's `own` is remembered for next time. It is never required by the server, because
    the entry itself is theirs; the phone asks for it.
    """

    control = "signature"
    ask = "Draw a signature, or type the name"
    data: Mark

    def __init__(self, label: str = "Your signature", *, own: bool = True, **options: Any) -> None:
        super().__init__(label, need="" if own else self.ask, **options)
        self.own = own

    def blank(self) -> Mark:
        return Mark()

    def read(self) -> None:
        strokes, name = self.value_of(self.name), self.value_of(f"{self.name}_name")
        drawn = bool(_STROKES.fullmatch(strokes))
        self.data = Mark(strokes if drawn else "", name)
        if strokes and not drawn:
            raise ValueError("That drawing could not be read. Draw it again, or type the name")
