"""What this feature adds to the app. See web/features.py."""

from fieldapp.core.access.actor import Actor, confirmed, staff
from fieldapp.sections.messages import paper, tables, todos, views
from fieldapp.sections.messages.radio_log import RADIO_LOG
from fieldapp.web.features import Feature, Page


def _works_the_radio(actor: Actor) -> bool:
    return staff(actor) and RADIO_LOG.is_kept_by(actor)


FEATURE = Feature(
    routes=(views.routes,),
    pages=(
        Page(
            "messages.own",
            confirmed,
            group="plan",
            label="Messages and requests",
            form="ICS 213",
            icon="mail",
            order=70,
            offline=True,
            small=True,
        ),
        Page(
            "desk.own_log",
            RADIO_LOG.is_kept_by,
            group="plan",
            label="Radio log",
            form="ICS 309",
            icon="radio",
            order=80,
            offline=True,
            number=RADIO_LOG.number,
        ),
        Page(
            "desk.own_log",
            _works_the_radio,
            icon="radio",
            tab="Radio",
            tab_rank=1,
            number=RADIO_LOG.number,
        ),
    ),
    todos=todos.find_todos,
    reminders=todos.find_reminders,
    printed_forms=(paper.FORM,),
    tables=tables.TABLES,
    tables_order=130,
)
