"""The outside world, to and from plain values."""
