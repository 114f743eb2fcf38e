"""What everything else stands on: settings, time, caches, the database, incidents and access."""
