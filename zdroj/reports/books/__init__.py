"""A quarter's reports. `catalogue.py` lists them."""
