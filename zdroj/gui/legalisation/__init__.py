"""Meters due for legalisation."""
