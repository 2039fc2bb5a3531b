"""Runs analyses off the event loop."""
