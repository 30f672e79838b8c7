"""Taking payments, booking transfers, and writing to debtors."""
