"""Setting an incident up: its details, operational periods, stations and posters."""
