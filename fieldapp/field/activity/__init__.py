"""ICS 214: the activity log."""
