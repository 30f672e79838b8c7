"""Accounts, receipts and arrears, and the letters about them."""
