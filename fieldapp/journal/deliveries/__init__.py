"""Tracks which plans and messages have reached each person's phone."""
