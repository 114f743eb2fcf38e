"""The server's in-memory caches."""

from fieldapp.core.incidents import board_cache
from fieldapp.field.activity import log_states
from fieldapp.field.checkin import check_in_list
from fieldapp.field.hours import overview, spans
from fieldapp.web import templating

MEMORIES = (
    log_states._period_state_cache,
    log_states._state_count_cache,
    overview._summary_cache,
    overview._day_lines_cache,
    check_in_list._amended_cache,
    templating._fragments,
    spans._spans_cache,
    board_cache._values_by_incident,
)


def forget():
    """Empty every cache, as a restart does."""
    for each in MEMORIES:
        each.forget()


def snapshot():
    """Return a function that puts back what the caches hold now. It beats refilling them."""
    saved = [(each, dict(each._items), each._size) for each in MEMORIES]

    def restore():
        for each, items, size in saved:
            each._items, each._size = dict(items), size

    return restore
