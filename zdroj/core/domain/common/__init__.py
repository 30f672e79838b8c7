"""What every rule is written with: money, periods, deadlines, Polish wording and refusals.

Nothing here knows of a customer, a meter or a tariff.
"""
