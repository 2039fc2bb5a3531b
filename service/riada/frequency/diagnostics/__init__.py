"""Checks of a fit and of a record."""
