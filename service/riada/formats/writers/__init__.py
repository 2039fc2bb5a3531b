"""Stations and results as CSV and GeoJSON."""
