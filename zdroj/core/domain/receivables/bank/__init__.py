"""Transfers from the bank, and whose they are."""
