"""Help in choosing the threshold of peaks."""
