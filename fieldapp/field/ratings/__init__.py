"""ICS 225: confidential performance ratings."""
