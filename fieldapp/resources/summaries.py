"""Loads resources as a few columns each, for lists that may have thousands of rows."""

from typing import NamedTuple

from peewee import ModelSelect

from fieldapp.core import db
from fieldapp.resources import differences
from fieldapp.resources.models import Resource


class ResourceSummary(NamedTuple):
    """Enough of a `Resource` to name it in a list."""

    id: str
    parent_id: str | None
    kind: str
    name: str
    order_number: str
    leader: str

    @property
    def label(self) -> str:
        return f"{self.order_number} {self.name}".strip()

    @property
    def person(self) -> str:
        return self.leader or self.name


_COLUMNS = [getattr(Resource, name.removesuffix("_id")) for name in ResourceSummary._fields]


def summarize(query: "ModelSelect[Resource]") -> list[ResourceSummary]:
    """Run a query for resources, loading only the columns of a `ResourceSummary`."""
    return list(map(ResourceSummary._make, db.stored(query, *_COLUMNS)))


def labels_with_teams(query: "ModelSelect[Resource]") -> dict[str, str]:
    """Return a label for each resource by id, naming its team: "Ames (part of Crew 1)"."""
    found = summarize(query)
    names = {each.id: each.name for each in found}
    if others := {each.parent_id for each in found if each.parent_id} - names.keys():
        names |= dict(
            db.stored(Resource.select().where(Resource.id << others), Resource.id, Resource.name)
        )
    return differences.told_apart(
        {
            each.id: f"{each.label} (part of {names[each.parent_id]})"
            if each.parent_id
            else each.label
            for each in found
        }
    )
