"""The T-card board (ICS 219): where each resource is, and its changes of status (ICS 210)."""
