"""Importing sheets, with a preview."""
