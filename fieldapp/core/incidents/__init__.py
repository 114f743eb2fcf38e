"""The incident, its operational periods and its check-in stations."""
