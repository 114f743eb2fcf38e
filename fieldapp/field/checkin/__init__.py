"""ICS 211: checking in, and the recorder’s desk."""
