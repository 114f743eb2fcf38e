"""ICS 225 and 224: confidential performance ratings of a person and of a crew."""
