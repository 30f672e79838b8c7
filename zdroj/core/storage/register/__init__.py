"""Queries about customers, points and meters, and how far each point has been billed."""
