"""Tariffs as published: groups, prices, fees, norms and the rules of surcharges.

`tariff.py` says which price is in force on a day.
"""
