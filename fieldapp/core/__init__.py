"""What every other package builds on: settings, time, caches, the database, incidents, access."""
