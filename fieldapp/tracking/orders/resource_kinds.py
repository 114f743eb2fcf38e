"""Infers what kind of resource a row is, from the words of a resource order."""

import re
from collections.abc import Mapping

from fieldapp.resources import spelling
from fieldapp.resources.vocabulary import KINDS

_JOB = re.compile(
    r"\b(boss|leader|operator|firefighter|crew ?member|manager|officer|"
    r"chief|supervisor|driver|pilot"
    r"|captain|specialist|technician|swamper|mechanic|director|coordinator|trainee|superintendent)\b",
    re.IGNORECASE,
)
# The words and item codes that identify each kind. The first that matches is used.
_KIND_PATTERNS = {
    "strike_team": r"strike team|^st[ecdlw]\w?$",
    "task_force": r"task force",
    "aircraft": r"helicopter|air ?tanker|aircraft|fixed wing|air attack|^he[l123]\w?$",
    "engine": r"engine|pumper|^eng\d$",
    "equipment": (
        r"dozer|tender|equipment|vehicle|truck|\bbus\b|tractor|" r"ambulance|generator|boat|trailer"
    ),
    "crew": r"crew|\bihc\b|hotshot|module|\bteam\b|^crw\w$",
}
# The kind that the letter of a request number, like the E of E-12, implies.
_KIND_BY_LETTER = {"A": "aircraft", "C": "crew", "E": "equipment"}
_LEADER_POSITION = re.compile(
    r"^(crwb|engb|dozb|heqb|sten|stcr|steq|stdz|tfld|hmgb)$|\b(boss|leader|captain|superintendent)\b",
    re.IGNORECASE,
)
_SERVICE = re.compile(r"suppl(y|ies)$|services?$|(service|supply) ?[-,–:]", re.IGNORECASE)


def is_supply(cells: Mapping[str, str], number: str) -> bool:
    """Return whether a row orders supplies or a service, and not a resource.

    The pattern is narrow because a Supply Unit Leader and a Service Branch Director are people.
    """
    described = (cells.get(key, "") for key in ("kind", "item", "group"))
    return bool(re.fullmatch(r"S-[0-9.]+", number)) or any(
        _SERVICE.match(each) for each in described
    )


def infer_kind(cells: Mapping[str, str], number: str, personnel: int) -> str:
    """Return a row's key in `KINDS`, from its cells, request number and number of people."""
    stated_kind = spelling.text_key(cells.get("kind", ""))
    item = cells.get("item", "")
    kinds_by_label = {spelling.text_key(label): key for key, label in KINDS.items()}
    if stated_kind in kinds_by_label and stated_kind not in {"equipment", "crew"}:
        return kinds_by_label[stated_kind]
    has_full_name = (
        "first_name" in cells and "last_name" in cells and stated_kind not in kinds_by_label
    )
    if personnel <= 1 and (
        stated_kind in {"overhead", "personnel"} or has_full_name or _JOB.search(item)
    ):
        return "person"
    described = (item, cells.get("code", ""), cells.get("group", ""), cells.get("kind", ""))
    letter = number.partition("-")[0]
    # A request for equipment often says what it is only in its name.
    for words in (*described, cells.get("name", "") if letter in _KIND_BY_LETTER else ""):
        for kind, pattern in _KIND_PATTERNS.items():
            if re.search(pattern, words, re.IGNORECASE) and (letter != "O" or personnel > 1):
                return kind
    if letter in _KIND_BY_LETTER and "." not in number:
        return _KIND_BY_LETTER[letter]
    return "crew" if personnel > 1 else "person"


def kind_and_type(item: str) -> tuple[str, str]:
    """Split an item's name: "Strike Team, Engine, Type 3" gives "Engine" and "3"."""
    typed = re.search(r",? ?\bType (\w+)", item, re.IGNORECASE)
    rest = item[: typed.start()] if typed and typed.start() else item
    return re.sub(r"(?i)^strike team,? ?", "", rest).strip(" ,-"), typed[1] if typed else ""


def is_leader_position(position: str) -> bool:
    """Return whether a position's title or code is that of a unit's leader."""
    return bool(_LEADER_POSITION.search(position))
