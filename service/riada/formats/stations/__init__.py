"""What the readers found, as valid stations."""
