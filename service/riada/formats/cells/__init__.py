"""Bytes as text, and text as numbers, dates and units."""
