"""Queries about issued documents, their runs and their annulments."""
