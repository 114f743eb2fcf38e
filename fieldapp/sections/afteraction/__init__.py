"""The after-action report, and the timeline of every activity log."""
