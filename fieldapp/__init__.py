"""Incident Command System forms on responders' own phones, with or without signal."""

from fieldapp.core import old_names

old_names.install()
