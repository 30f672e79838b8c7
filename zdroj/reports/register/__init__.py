"""What the readers take on their rounds."""
