"""What responders do on their phones: the 211, the 214, the 221, the 225, and their shifts."""
