"""The command post's view of sync: phones, conflicts, and refused, held or late entries."""
