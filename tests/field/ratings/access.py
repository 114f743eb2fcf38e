import re

from tests.support.access import Access, Example
from tests.support.people import MET, SATISFACTORY
from tests.support.roles import CHIEFS, MEMBERS, SUPERVISORS

RATERS = CHIEFS | {"supervisor"}


def kinds(cast):
    crew, rating = {"resource": cast.crew}, {"rating": cast.rating}
    return {
        "rating": Example(crew | MET, RATERS, CHIEFS),
        "rating.crew": Example(crew | SATISFACTORY, RATERS, CHIEFS),
        "rating.discuss": Example(rating | {"discussion": "declined"}, {"supervisor"}, RATERS),
        "rating.acknowledge": Example(rating, {"leader"}, RATERS),
    }


def arguments(cast):
    return {
        "ratings.sheet": {"rating_id": cast.rating},
        "ratings.pdf": {"rating_id": cast.rating, "number": "225"},
    }


def other_pages(sample):
    rating = re.search(r"ratings/([0-9a-f-]{36})", sample.camp.chief.html("ratings/all"))[1]
    return {"desk /ratings/ID": (sample.camp.chief, f"ratings/{rating}")}


ACCESS = Access(
    kinds=kinds,
    routes={
        "ratings.mine": MEMBERS,
        "ratings.new": SUPERVISORS,
        "ratings.new_for_a_crew": SUPERVISORS,
        "ratings.overview": CHIEFS,
        "ratings.sheet": RATERS | {"leader"},
        "ratings.pdf": RATERS | {"leader"},
    },
    arguments=arguments,
    lists={
        "ratings": CHIEFS,
        "crew-ratings": CHIEFS,
    },
    phone_pages=("ratings", "ratings/new"),
    desk_pages=("ratings/new", "ratings/crew", "ratings/all"),
    other_pages=other_pages,
)
