"""Radios (216, 217), accountable property (219-9, 219-9A) and the resource order (308)."""
