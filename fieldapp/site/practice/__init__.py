"""The practice incident: an exercise with sample data, loaded through real entries."""
