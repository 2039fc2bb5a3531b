"""How each result is shown: as text, rows, figures and a report."""
