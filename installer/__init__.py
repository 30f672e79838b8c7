"""Building the frozen program and its Windows installer."""
