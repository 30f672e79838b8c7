"""From a point's facts to its invoice, and to the corrections when those facts change.

`run.py` decides what is due, `usage.py` what it covers and `charges.py` what it costs. Every reason for
which a point is held is a `Cause`, listed in `usage.py`. `repair.py` puts right what has been billed.
"""
