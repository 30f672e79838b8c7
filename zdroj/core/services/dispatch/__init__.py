"""Sending issued documents: to KSeF, and by e-mail."""
