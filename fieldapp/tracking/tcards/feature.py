"""Registers the T-card's page and the printed 219. See web/features.py."""

from fieldapp.tracking.tcards import paper, views
from fieldapp.web.features import Feature

FEATURE = Feature(
    routes=(views.routes,),
    printed_forms=(paper.FORM,),
)
