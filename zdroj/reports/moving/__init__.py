"""The trial period's differences, and the record of a move."""
