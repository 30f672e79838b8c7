"""Keeping the register: customers, points, routes, meters and their readings.

Nothing here issues a document. A change that reaches into billed days is in `billing`.
"""
