"""The billing run: review, then issue."""
