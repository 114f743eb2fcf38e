"""The Incident Action Plan: its forms, publishing it, and reading it on a phone."""
