"""One record, one model: from the request to its answer."""
