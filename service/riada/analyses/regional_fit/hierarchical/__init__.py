"""Method `hierarchical`: the region is learned from its sites, and is then the prior of each."""
