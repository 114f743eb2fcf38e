"""The fields that are drawn with a finger: a signature, and a sketch."""

import re
from dataclasses import dataclass
from typing import Any

from fieldapp.forms.fields import Input
from fieldapp.forms.wire import ValueType, WireField

# An SVG path. Each stroke is "M", then "x y" pairs of whole numbers.
_STROKES = re.compile(r"(?:M[0-9]{1,3} [0-9]{1,3}(?: [0-9]{1,3} [0-9]{1,3})+)+")


@dataclass(frozen=True)
class SignatureMark:
    """What someone signed with: drawn strokes, a typed name, both or neither."""

    strokes: str = ""
    name: str = ""


class Sketch(Input):
    """A drawing, such as a map. Its `data` is an SVG path on a grid of 600 by 450."""

    control = "sketch"
    value_type = ValueType(
        "Sketch",
        "A drawing, as an SVG path on a grid 600 wide and 450 high. Each stroke is `M` and then "
        "two or more points in whole numbers, like `M10 10 40 80M50 10 50 80`.",
        pattern=_STROKES.pattern,
    )
    data: str

    def parse(self, typed: str) -> str:
        if not _STROKES.fullmatch(typed):
            raise ValueError("That drawing could not be read. Draw it again")
        return typed


class SignatureField(Input):
    """A signature, sent as strokes in `<name>`, as a typed name in `<name>_name`, or as both.

    By default it is the author's own, and the form opens with the signature that they last gave.
    The phone asks for it, but the server does not require it, because the entry already proves
    who sent it. Pass `own=False` for someone else who signs on the author's phone. That
    signature starts empty and is required.
    """

    control = "signature"
    value_type = ValueType(
        "Signature",
        "A drawn signature, as an SVG path on a grid 600 wide and 200 high. Each stroke is `M` "
        "and then two or more points in whole numbers, like `M10 10 40 80`. A typed name can go "
        "in `<name>_name`, with the drawing or in place of it.",
        pattern=_STROKES.pattern,
    )
    # The message with which the phone asks for a signature that was left empty.
    ask = "Draw a signature, or type the name"
    data: SignatureMark

    def __init__(self, label: str = "Your signature", *, own: bool = True, **options: Any) -> None:
        super().__init__(label, need="" if own else self.ask, **options)
        self.own = own
        self.default_description = (
            "It is the sender's own. The app asks for it, but the server does not require it."
            if own
            else "It is given on the sender's device by someone else."
        )

    def blank(self) -> SignatureMark:
        return SignatureMark()

    def read(self) -> None:
        strokes = self.value_of(self.name)
        name = self.value_of(f"{self.name}_name")
        drawn = bool(_STROKES.fullmatch(strokes))
        self.data = SignatureMark(strokes if drawn else "", name)
        if strokes and not drawn:
            raise ValueError("That drawing could not be read. Draw it again, or type the name")

    def describe(self) -> list[WireField]:
        typed_name = WireField(
            f"{self.name}_name",
            Input.value_type,
            f"The signer's typed name, which goes with `{self.name}` or takes its place.",
            is_companion=True,
        )
        return [*super().describe(), typed_name]
