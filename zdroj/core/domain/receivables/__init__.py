"""What customers owe and pay: accounts, interest, transfers and the collection of debts.

`account.py` plays a customer's entries through into a balance, and `dunning.py` says who gets a reminder.
"""
