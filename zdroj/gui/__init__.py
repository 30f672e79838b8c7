"""The window. It holds no SQL and does no arithmetic on money."""
