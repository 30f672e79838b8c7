"""A quarter's reports, which `catalogue.py` lists, and the printout of a person's data."""
