"""Getting the data out and back: downloads, the package, backups, restores and upgrades."""
