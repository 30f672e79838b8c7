"""Points of supply with their dated facts: contracts, groups, meters and readings.

`points.py` holds a point whole, and `schedule.py` says which months its route's periods run over.
"""
