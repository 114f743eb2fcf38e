"""Knowing that a plan or a message has reached someone’s phone."""
