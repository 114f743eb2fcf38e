"""The incident briefing (ICS 201), the status summary (ICS 209), and weather (ICS 222)."""
