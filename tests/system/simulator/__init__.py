"""Plays seeded stories of a day at staging against the app, and checks the record that results."""
