"""General messages (ICS 213), resource requests (ICS 213RR) and the radio log (ICS 309)."""
