"""A short record, extended from a neighbour."""
