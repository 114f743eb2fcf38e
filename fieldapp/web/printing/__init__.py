"""Files to take away: the PDF engine, spreadsheets, and making them without stalling sync."""
