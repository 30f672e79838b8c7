"""Sums for reports, closed quarters, and all that is held on a person."""
