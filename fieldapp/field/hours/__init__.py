"""Shifts, hours worked, and last work days."""
