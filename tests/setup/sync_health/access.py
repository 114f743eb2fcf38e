from tests.support.access import Access, Example
from tests.support.roles import CHIEFS, REVIEWERS


def kinds(cast):
    return {
        "entry.accept": Example({"entry": cast.held}, CHIEFS, CHIEFS),
        "entry.dismiss": Example({"entry": cast.refused}, REVIEWERS, CHIEFS),
        "entry.note": Example({"entry": cast.crew}, REVIEWERS, CHIEFS),
        "conflict.leave": Example({"conflict": cast.conflict}, REVIEWERS),
    }


ACCESS = Access(
    kinds=kinds,
    routes={
        "sync_health.entries": REVIEWERS,
        "sync_health.conflicts": REVIEWERS,
        "sync_health.late": REVIEWERS,
        "sync_health.phones": REVIEWERS,
    },
    lists={
        "refused": REVIEWERS,
        "late": REVIEWERS,
        "phones": REVIEWERS,
    },
    desk_pages=("review", "review/conflicts", "review/late", "review/phones"),
)
