"""Costs (228, 229), and the confidential injury and claims logs (226, 227)."""
