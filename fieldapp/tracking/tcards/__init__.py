"""One resource’s T-card (ICS 219), front and back, on the screen and on paper."""
