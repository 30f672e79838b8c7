"""Seeing and printing documents."""
