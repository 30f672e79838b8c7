"""Zdrój: offline water and sewage billing for a small Polish gmina."""

__version__ = "0.1.0"
