"""Backups, restores, upgrades, and copying between SQLite and PostgreSQL."""
