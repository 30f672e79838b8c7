"""Reading and enacting tariffs, and the office's norms and price list."""
