"""The office itself: who sells and who buys, its settings, its number series and its backups."""
