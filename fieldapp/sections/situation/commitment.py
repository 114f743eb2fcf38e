"""Blocks 48 to 52 of the 209: what has checked in, by agency and kind."""

from collections import Counter
from collections.abc import Iterable, Iterator
from functools import lru_cache

from peewee import chunked

from fieldapp.core.incidents.board_cache import cached_until_board_changes
from fieldapp.core.incidents.models import Incident
from fieldapp.desk.derived_ids import digest
from fieldapp.desk.parts import Content, Grid, Row, Table
from fieldapp.forms import Count, Text
from fieldapp.resources import census, spelling

LOOSE = "Additional personnel"
_KINDS_ON_A_PAGE = 10
_MOST = 999_999


@cached_until_board_changes
def by_agency(incident: Incident) -> list[Row]:
    return list(_tallied(census.take(incident, released=False)))


@cached_until_board_changes
def ever_by_agency(incident: Incident) -> list[Row]:
    return list(_tallied(census.take(incident, released=True)))


def _tallied(counted: Iterable[census.Counted]) -> Iterator[Row]:
    """Spellings that differ only in case or punctuation are one agency."""
    units, people = Counter[tuple[str, str]](), Counter[tuple[str, str]]()
    names: dict[str, str] = {}
    for each in counted:
        said = (each.agency or "No agency given", each.kind if each.is_unit else LOOSE)
        agency, kind = (names.setdefault(_key(words), words) for words in said)
        units[agency, kind] += each.is_unit
        people[agency, kind] += each.people
    for agency, kind in sorted(people, key=lambda k: (_key(k[0]), k[1] == LOOSE, _key(k[1]))):
        figures = {"units": str(units[agency, kind] or ""), "people": str(people[agency, kind])}
        yield {"key": digest([_key(agency), _key(kind)]), "agency": agency, "kind": kind, **figures}


@lru_cache(maxsize=1024)
def _key(words: str) -> str:
    return spelling.letters(words) or words


def _matrix(content: Content) -> Iterator[Grid]:
    rows = content["commitment"]
    agencies = {_key(row["agency"]): row["agency"] for row in reversed(rows)}
    kinds = {_key(row["kind"]): row["kind"] for row in reversed(rows)}
    for loose in ("", _key(LOOSE)):
        kinds.pop(loose, None)
    units, people = (
        Counter[tuple[str | None, str | None]](),
        Counter[tuple[str | None, str | None]](),
    )
    for row in rows:
        kind = _key(row["kind"]) if _key(row["kind"]) in kinds else LOOSE
        for agency in (_key(row["agency"]), None):
            units[agency, kind] += int(row["units"] or 0)
            people[agency, kind] += int(row["people"] or 0)
            people[agency, None] += int(row["people"] or 0)
    pages = list(chunked(sorted(kinds), _KINDS_ON_A_PAGE)) or [[""] * _KINDS_ON_A_PAGE]
    for some in pages:
        # Blocks 50 and 51 go with the last of the kinds.
        ends: list[str | None] = [LOOSE, None] if some is pages[-1] else []
        body = [
            [
                agencies[agency],
                *(
                    f"{units[agency, k]}/{people[agency, k]}" if (agency, k) in units else ""
                    for k in some
                ),
                *(str(people[agency, each]) for each in ends),
            ]
            for agency in sorted(agencies)
        ]
        totals = [
            *(str(units[None, k] or "") for k in some),
            *(str(people[None, e] or "") for e in ends),
        ]
        heads = ["48. Agency or Organization", *(kinds.get(each, "") for each in some)]
        heads += ["50. Additional Personnel", "51. Total Personnel"] if ends else []
        yield Grid(
            "49. Resources (number of resources/number of personnel)",
            heads,
            [2.0, *[1.0] * len(some), *[1.2] * len(ends)],
            [*body, ["52. Total Resources", *totals]],
            stretch=3,
        )


COMMITMENT = Table(
    "commitment",
    "Resources by agency",
    {
        "agency": (Text("Agency or Organization", need="Name the agency"), 3),
        "kind": (Text("Resource", hint="Leave it empty for people who are not with a resource"), 3),
        "units": (Count("Number", most=_MOST), 1),
        "people": (Count("Personnel", most=_MOST), 1),
    },
    add="Add what has not checked in here",
    derive=lambda draft: by_agency(draft.incident),
    carries=lambda written: bool(written.added),
    hint="What has plainly checked in twice counts once. A recorder settles it on Arrivals.",
    grids=_matrix,
    printed=False,
    banner="Incident Resource Commitment Summary",
    new_page=True,
)
