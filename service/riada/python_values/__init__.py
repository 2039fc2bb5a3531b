"""Python, NumPy and pandas values as the JSON of a request. Nothing is dropped on the way."""
