"""Telling what a row is from the words of a resource order."""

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
_THINGS = {
    "strike_team": r"strike team|^st[ecdlw]\w?$",
    "task_force": r"task force",
    "aircraft": r"helicopter|air ?tanker|aircraft|fixed wing|air attack|^he[l123]\w?$",
    "engine": r"engine|pumper|^eng\d$",
    "equipment": (
        r"dozer|tender|equipment|vehicle|truck|\bbus\b|tractor|" r"ambulance|generator|boat|trailer"
    ),
    "crew": r"crew|\bihc\b|hotshot|module|\bteam\b|^crw\w$",
}
_BY_LETTER = {"A": "aircraft", "C": "crew", "E": "equipment"}
_LEADS = re.compile(
    r"^(crwb|engb|dozb|heqb|sten|stcr|steq|stdz|tfld|hmgb)$|\b(boss|leader|captain|superintendent)\b",
    re.IGNORECASE,
)
_SERVICE = re.compile(r"suppl(y|ies)$|services?$|(service|supply) ?[-,–:]", re.IGNORECASE)


def is_supply(cells: Mapping[str, str], number: str) -> bool:
    """A Supply Unit Leader is a person, and so is a Service Branch Director."""
    described = (cells.get(key, "") for key in ("kind", "item", "group"))
    return bool(re.fullmatch(r"S-[0-9.]+", number)) or any(
        _SERVICE.match(each) for each in described
    )


def infer_kind(cells: Mapping[str, str], number: str, personnel: int) -> str:
    said, item = spelling.letters(cells.get("kind", "")), cells.get("item", "")
    ours = {spelling.letters(label): key for key, label in KINDS.items()}
    if said in ours and said not in {"equipment", "crew"}:
        return ours[said]
    named = "first_name" in cells and "last_name" in cells and said not in ours
    if personnel <= 1 and (said in {"overhead", "personnel"} or named or _JOB.search(item)):
        return "person"
    described = (item, cells.get("code", ""), cells.get("group", ""), cells.get("kind", ""))
    letter = number.partition("-")[0]
    # A request for equipment often says what it is only in its name.
    for words in (*described, cells.get("name", "") if letter in _BY_LETTER else ""):
        for kind, pattern in _THINGS.items():
            if re.search(pattern, words, re.IGNORECASE) and (letter != "O" or personnel > 1):
                return kind
    if letter in _BY_LETTER and "." not in number:
        return _BY_LETTER[letter]
    return "crew" if personnel > 1 else "person"


def kind_and_type(item: str) -> tuple[str, str]:
    """ "Strike Team, Engine, Type 3" is an Engine, of type 3."""
    typed = re.search(r",? ?\bType (\w+)", item, re.IGNORECASE)
    rest = item[: typed.start()] if typed and typed.start() else item
    return re.sub(r"(?i)^strike team,? ?", "", rest).strip(" ,-"), typed[1] if typed else ""


def leads(position: str) -> bool:
    return bool(_LEADS.search(position))
