"""The statistics: NumPy and SciPy only, no I/O."""
