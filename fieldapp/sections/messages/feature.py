"""What this feature adds to the app. See web/features.py."""

from fieldapp.core.access.actor import Actor, confirmed
from fieldapp.sections.messages import mailbox, paper, tables, views
from fieldapp.sections.messages.radio_log import RADIO_LOG
from fieldapp.web.features import Feature, Page, count_badge


def _count_pending(actor: Actor) -> int:
    return len(mailbox.pending_messages(actor))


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
            badge=count_badge(_count_pending, "new"),
        ),
        Page(
            "desk.own_log",
            RADIO_LOG.is_kept_by,
            group="plan",
            label="Radio log",
            form="ICS 309",
            icon="radio",
            order=80,
            tab="Radio",
            tab_rank=1,
            offline=True,
            number=RADIO_LOG.number,
        ),
    ),
    printed_forms=(paper.FORM,),
    tables=tables.TABLES,
    tables_order=130,
)
