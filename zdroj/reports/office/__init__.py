"""What is read about the office's backups."""
