"""Entries that reach the server in another person’s hands, sealed by their author’s phone."""
