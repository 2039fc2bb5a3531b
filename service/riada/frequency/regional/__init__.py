"""Several stations fitted together."""
