"""Issued documents: the list, one invoice, batches and corrections."""
