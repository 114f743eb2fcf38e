"""Deleting a closed incident for good, after offering its package."""
