"""What a record looks like, and whether it is fit to be fitted."""
