"""Setting up and looking after an incident: administrators, settings, positions and sync health."""
