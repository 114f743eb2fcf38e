"""Blocks 48 to 52 of the ICS 209: the resources that have checked in, by agency and kind."""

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

# The kind under which people who are not part of a resource are counted, in block 50.
ADDITIONAL_PERSONNEL = "Additional personnel"
_KINDS_ON_A_PAGE = 10
_MAX_COUNT = 999_999


@cached_until_board_changes
def by_agency(incident: Incident) -> list[Row]:
    """Return a row for each agency and kind of resource that is on the incident now."""
    return list(_tally(census.take_census(incident, released=False)))


@cached_until_board_changes
def ever_by_agency(incident: Incident) -> list[Row]:
    """Return a row for each agency and kind of resource, counting released resources too."""
    return list(_tally(census.take_census(incident, released=True)))


def _tally(counted: Iterable[census.CensusLine]) -> Iterator[Row]:
    """Add up the resources and people for each agency and kind.

    Spellings that differ only in case or punctuation count as one agency, or one kind.
    """
    units = Counter[tuple[str, str]]()
    people = Counter[tuple[str, str]]()
    names: dict[str, str] = {}
    for each in counted:
        labels = (
            each.agency or "No agency given",
            each.kind if each.is_unit else ADDITIONAL_PERSONNEL,
        )
        agency, kind = (names.setdefault(_spelling_key(words), words) for words in labels)
        units[agency, kind] += each.is_unit
        people[agency, kind] += each.people
    for agency, kind in sorted(
        people,
        key=lambda k: (_spelling_key(k[0]), k[1] == ADDITIONAL_PERSONNEL, _spelling_key(k[1])),
    ):
        figures = {"units": str(units[agency, kind] or ""), "people": str(people[agency, kind])}
        yield {
            "key": digest([_spelling_key(agency), _spelling_key(kind)]),
            "agency": agency,
            "kind": kind,
            **figures,
        }


@lru_cache(maxsize=1024)
def _spelling_key(words: str) -> str:
    return spelling.text_key(words) or words


def _commitment_grids(content: Content) -> Iterator[Grid]:
    """Lay out the rows as on the official form, with agencies down the side and kinds across."""
    rows = content["commitment"]
    agencies = {_spelling_key(row["agency"]): row["agency"] for row in reversed(rows)}
    kinds = {_spelling_key(row["kind"]): row["kind"] for row in reversed(rows)}
    for loose in ("", _spelling_key(ADDITIONAL_PERSONNEL)):
        kinds.pop(loose, None)
    # Both are counted by (agency, kind). None in either place stands for the total over all.
    units = Counter[tuple[str | None, str | None]]()
    people = Counter[tuple[str | None, str | None]]()
    for row in rows:
        kind = (
            _spelling_key(row["kind"])
            if _spelling_key(row["kind"]) in kinds
            else ADDITIONAL_PERSONNEL
        )
        for agency in (_spelling_key(row["agency"]), None):
            units[agency, kind] += int(row["units"] or 0)
            people[agency, kind] += int(row["people"] or 0)
            people[agency, None] += int(row["people"] or 0)
    pages = list(chunked(sorted(kinds), _KINDS_ON_A_PAGE)) or [[""] * _KINDS_ON_A_PAGE]
    for page_kinds in pages:
        # The columns for blocks 50 and 51 go only on the last page of kinds.
        last_columns: list[str | None] = (
            [ADDITIONAL_PERSONNEL, None] if page_kinds is pages[-1] else []
        )
        body = [
            [
                agencies[agency],
                *(
                    f"{units[agency, k]}/{people[agency, k]}" if (agency, k) in units else ""
                    for k in page_kinds
                ),
                *(str(people[agency, each]) for each in last_columns),
            ]
            for agency in sorted(agencies)
        ]
        totals = [
            *(str(units[None, k] or "") for k in page_kinds),
            *(str(people[None, e] or "") for e in last_columns),
        ]
        heads = ["48. Agency or Organization", *(kinds.get(each, "") for each in page_kinds)]
        heads += ["50. Additional Personnel", "51. Total Personnel"] if last_columns else []
        yield Grid(
            "49. Resources (number of resources/number of personnel)",
            heads,
            [2.0, *[1.0] * len(page_kinds), *[1.2] * len(last_columns)],
            [*body, ["52. Total Resources", *totals]],
            stretch=3,
        )


COMMITMENT = Table(
    "commitment",
    "Resources by agency",
    {
        "agency": (Text("Agency or Organization", need="Name the agency"), 3),
        "kind": (Text("Resource", hint="Leave it empty for people who are not with a resource"), 3),
        "units": (Count("Number", most=_MAX_COUNT), 1),
        "people": (Count("Personnel", most=_MAX_COUNT), 1),
    },
    add="Add what has not checked in here",
    derive=lambda draft: by_agency(draft.incident),
    carries=lambda written: bool(written.added),
    hint="What has plainly checked in twice counts once. A recorder settles it on Arrivals.",
    grids=_commitment_grids,
    printed=False,
    banner="Incident Resource Commitment Summary",
    new_page=True,
)
