"""Bank statements: MT940, camt.053 and sheets."""
