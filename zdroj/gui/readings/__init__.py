"""Typing, estimating and mending readings."""
