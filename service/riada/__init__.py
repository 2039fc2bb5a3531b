"""Design floods from gauge records and historical evidence."""

__version__ = "0.1.0"
