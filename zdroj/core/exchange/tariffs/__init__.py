"""Tariffs as files, and prices pasted from a spreadsheet."""
