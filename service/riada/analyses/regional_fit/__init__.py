"""Several sites, one growth curve: from the request to its answer."""
