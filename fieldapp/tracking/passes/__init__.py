"""Passes: a code that says whose card is meant, or that holds a check-in made on the road."""
