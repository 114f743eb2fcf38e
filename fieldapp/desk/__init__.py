"""Desk forms: one definition gives a form its editor, entries, reading view and PDF."""
