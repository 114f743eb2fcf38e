"""How things stand: the 201, the 209, and the weather."""
