"""Bayesian fits: priors, uncertain evidence, the sampler, and what its draws say of floods."""
