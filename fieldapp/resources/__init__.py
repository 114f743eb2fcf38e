"""The resource record that every form is about, and whose it is."""
