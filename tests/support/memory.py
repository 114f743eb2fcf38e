"""The server's in-memory caches."""

from fieldapp.core.incidents import board_cache
from fieldapp.field.activity import log_states
from fieldapp.field.checkin import check_in_list
from fieldapp.field.hours import overview, spans
from fieldapp.web import templating

MEMORIES = (
    log_states._in_a_period,
    log_states._in_all,
    overview._summaries,
    overview._days_lines,
    check_in_list._amended,
    templating._fragments,
    spans._known,
    board_cache._kept,
)


def forget():
    """Empty every cache, as a restart does."""
    for each in MEMORIES:
        each.forget()
