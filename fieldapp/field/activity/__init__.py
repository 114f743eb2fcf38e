"""ICS 214: the activity log. Read this feature first: the others have the same shape.

A log belongs to a person, and nobody creates one. It is whatever of that person's lines, rosters
and signatures falls in one operational period.

To follow an entry from the phone to the page, read `forms` (the fields of each kind of entry),
`actions` (the rule that applies each kind), `access` (who may read or write a log), `models` (the
rows that the rules write), `logs` (how those rows are gathered into logs) and `views` (the pages).
`paper` prints the 214, `tables` makes the spreadsheets, and `feature` registers the routes, menu
items and files with the app. `actions_redact` has the one rule that removes anything.
"""
