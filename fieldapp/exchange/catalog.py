"""Every printed form and every list. What is here is in the incident package."""

from fieldapp.activity import paper as activity_paper
from fieldapp.activity import tables as activity
from fieldapp.checkin import paper as checkin_paper
from fieldapp.checkin import tables as checkin
from fieldapp.demob import paper as demob_paper
from fieldapp.demob import tables as demob
from fieldapp.ratings import paper as ratings_paper
from fieldapp.ratings import tables as ratings
from fieldapp.review import tables as review
from fieldapp.settings import tables as settings

_FORMS = (checkin_paper.FORM, activity_paper.FORM, demob_paper.FORM, ratings_paper.FORM)
_TABLES = (checkin, activity, demob, ratings, settings, review)

FORMS = {form.number: form for form in _FORMS}
TABLES = {table.name: table for feature in _TABLES for table in feature.TABLES}
