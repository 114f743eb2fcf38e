"""The 213, the 213RR and the 309."""
