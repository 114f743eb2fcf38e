"""This feature has only desk forms, which `define` registers. See web/features.py."""

from fieldapp.web.features import Feature

FEATURE = Feature()
