"""Requests and results, and one function from each to the other."""
