"""ICS 223: tentative release lists, from a supervisor’s proposal to the check-outs."""
