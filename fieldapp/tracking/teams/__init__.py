"""Strike teams and task forces: forming them on the incident, and changing their leaders."""
