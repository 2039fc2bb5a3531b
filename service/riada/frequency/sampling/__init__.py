"""Draws from a density that is known up to a constant, with a verdict on how good they are."""
