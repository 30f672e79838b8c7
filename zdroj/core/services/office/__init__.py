"""Opening an office and keeping it safe: settings, backups, restoring, the check and the log."""
