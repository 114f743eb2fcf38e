"""Passes: QR codes that identify a card, or that carry a check-in made on the road."""
