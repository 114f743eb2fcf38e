"""Registers the inspection's routes, menu items and printed form with the app."""

from fieldapp.field.demob.inspections import paper, views
from fieldapp.field.demob.inspections.actions import inspects
from fieldapp.web.features import Feature, Page

FEATURE = Feature(
    routes=(views.routes,),
    pages=(
        Page(
            "inspections.listing",
            inspects,
            group="leaving",
            label="Inspections",
            form="ICS 212",
            icon="wrench",
            order=410,
            offline=True,
        ),
        Page("inspections.new", inspects, order=420, offline=True),
    ),
    printed_forms=(paper.FORM,),
)
