"""Parameters from a sample: the likelihood, its optimizer and the other estimators."""
