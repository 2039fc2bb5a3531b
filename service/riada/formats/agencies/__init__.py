"""One module an agency's format."""
