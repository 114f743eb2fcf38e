"""Keeping track of resources: orders, passes, the T-card board, teams, roll call and vehicles."""
