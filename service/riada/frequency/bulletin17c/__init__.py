"""The US federal method: Bulletin 17C (England et al., 2019), for the log-Pearson III."""
