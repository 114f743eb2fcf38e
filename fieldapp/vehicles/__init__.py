"""Ground Support’s forms: the vehicle inventory (ICS 218) and the safety inspection (ICS 212)."""
