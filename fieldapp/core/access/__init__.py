"""Devices, members, positions, and the one table of who may do what."""
