"""Positions, invitations, and phones that are lost, replaced or signed out."""
