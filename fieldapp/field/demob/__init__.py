"""ICS 221: demobilization check-out."""
