"""Bundles: entries sealed by their author's phone, which someone else carries to the server."""
