"""Serving at a camp: certificates, the page that hands one out, and the operator’s warnings."""
