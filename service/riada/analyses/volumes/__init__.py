"""The floods of several durations."""
