"""Getting an incident's data out: members' own forms, blanks, lists and the incident package."""
