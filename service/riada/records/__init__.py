"""Stations and their records, and the part of a record that an analysis uses."""
