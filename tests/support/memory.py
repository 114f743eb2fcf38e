"""What the server remembers between looks."""

from fieldapp.activity import states
from fieldapp.checkin import sheet
from fieldapp.hours import overview, spans
from fieldapp.incidents import remembering
from fieldapp.web import templating

MEMORIES = (
    *(states._in_a_period, states._in_all),
    *(overview._summaries, overview._days_lines, sheet._amended, templating._drawings),
    *(spans._known, remembering._kept),
)


def forget():
    """As a restart does."""
    for each in MEMORIES:
        each.forget()
