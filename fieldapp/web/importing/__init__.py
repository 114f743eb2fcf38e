"""Reading a table out of a file as people really save it, whatever the table lists."""
