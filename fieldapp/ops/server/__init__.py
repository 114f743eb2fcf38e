"""Runs the web server: its options, its certificates, and warnings for its operator."""
