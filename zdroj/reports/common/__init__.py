"""What all printouts are made of: tables, the page, letters and the payment slip.

`table.py` is the one shape of every list and report.
"""
