"""The lists of what goes to KSeF and by e-mail."""
