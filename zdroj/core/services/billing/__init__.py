"""Everything that issues a document: runs, final invoices, corrections, and taking them back.

`runs.py` bills a period, `repairing.py` corrects after any changed fact, and `issuing.py` numbers and
stores for both.
"""
