"""A scenario played many times."""
