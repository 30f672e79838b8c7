"""Keeps released names working after they have moved. The project's own code uses none of them.

`places.py` is the table, `forwarding.py` serves it, and `retired.py` has what lives nowhere else.
"""
