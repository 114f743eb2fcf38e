"""Getting the data out and back: backups, restores, upgrades and checks."""
