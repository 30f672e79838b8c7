"""Queries about what has gone to KSeF and by e-mail."""
