"""Importance sampling, then tempering where that fails."""

from dataclasses import replace

import numpy as np

from riada.frequency.sampling.draws import Draws
from riada.frequency.sampling.importance import ImportanceSampler
from riada.frequency.sampling.proposal import Proposal
from riada.frequency.sampling.tempering import tempered_draws


def best_draws(sampler: ImportanceSampler, first: Proposal) -> Draws:
    """The first that are sound, or else those with the most effective draws."""
    draws, proposal = sampler.run(sampler.adapted(first))
    if draws.sound or not sampler.effort.may_temper:
        return draws
    start = proposal.mixed(proposal.widened(3.0), 0.3)
    if (walked := tempered_draws(sampler.density, start, sampler.seed)) is None:
        return draws
    again, _ = sampler.run(sampler.learned(walked.points, np.log(walked.weights), most=24))
    if again.sound:
        return replace(again, method="tempering")
    return walked if walked.sound else max(draws, walked, key=lambda some: some.effective)
