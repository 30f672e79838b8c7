"""Money coming in: the desk, a collector's list, bank statements, and a customer's account."""
