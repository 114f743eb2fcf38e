"""The desk’s view of sync: phones, and entries that were refused, held or late."""
