"""Queries about accounts, transfers and letters."""
