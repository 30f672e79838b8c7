"""The rules behind reports: turnover, VAT, the budget, the water balance and a closed quarter's lock."""
