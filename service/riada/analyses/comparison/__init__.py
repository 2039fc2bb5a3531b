"""Many models of one record, ranked."""
