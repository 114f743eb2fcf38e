"""The vehicle safety inspection (ICS 212), which can hold a check-out."""
