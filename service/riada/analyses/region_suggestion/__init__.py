"""Stations clustered into regions."""
