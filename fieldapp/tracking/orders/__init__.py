"""Ordered resources: importing them, and handing each card to whoever arrives for it."""
