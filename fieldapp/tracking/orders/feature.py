"""Registers the page and spreadsheet of expected resources. See web/features.py."""

from fieldapp.field.checkin.actions_recorder import may_record_arrivals
from fieldapp.tracking.orders import tables, views
from fieldapp.web.features import Feature, Page

FEATURE = Feature(
    routes=(views.routes,),
    pages=(
        Page(
            "orders.expected",
            may_record_arrivals,
            group="arriving",
            label="Expected",
            icon="truck",
            order=260,
            offline=True,
        ),
    ),
    tables=tables.TABLES,
    tables_order=30,
)
