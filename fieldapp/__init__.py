"""Incident Command System forms on responders' own phones, with or without signal."""
