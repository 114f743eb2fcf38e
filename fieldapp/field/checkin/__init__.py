"""ICS 211: checking in, the recorder's work on arrivals, and the check-in list."""
