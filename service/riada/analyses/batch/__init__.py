"""Many sites with the same options, a chunk at a time from the request to the result."""
