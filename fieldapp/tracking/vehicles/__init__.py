"""The inventory of support vehicles and equipment (ICS 218)."""
