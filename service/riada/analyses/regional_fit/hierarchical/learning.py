"""The first pass: what the region knows, from a bounded number of its sites."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from riada.analyses.fit.bayes.member import Member, members_of
from riada.analyses.fit.learned import LearnedColumn, LearnedFamily, LearnedRegion
from riada.analyses.fit.request import FitOptions
from riada.analyses.regional_fit.hierarchical.sites import UsableSite, descriptors_in_use
from riada.analyses.regional_fit.request import RegionalFitRequest
from riada.core.errors import AnalysisError
from riada.frequency.arrays import Array
from riada.frequency.bayes.forms import form_of
from riada.frequency.bayes.posterior import ROUGH
from riada.frequency.bayes.prior import Normal
from riada.frequency.bayes.weights import merits
from riada.frequency.distributions import FAMILIES
from riada.frequency.hierarchy.gibbs import SiteDraws
from riada.frequency.hierarchy.learning import (
    FIRST_PRIOR,
    Lesson,
    family_shares,
    lesson_of,
    site_draws,
)
from riada.frequency.hierarchy.population import Population
from riada.frequency.hierarchy.regressors import SIZE, Regressors, regressors_for
from riada.frequency.progress import report_progress
from riada.frequency.regional.homogeneity import mean_cross_correlation
from riada.frequency.sampling.normals import NormalMixture
from riada.records.pooling import aligned, unit_of

#: More sites add little to what is learned, and would add to the memory.
MOST_TEACHERS = 300
# So few sites may turn out much alike, and their draws must then lie close together.
_FEW_SITES = 30
_SITES_FOR_REGRESSORS = 20
_ALL_DRAWS, _DRAWS_A_SITE = 100_000, (256, 1500)
_STORED_NUMBERS = 1500
# A region narrows the limits of its sites, so fewer draws find them as well.
_PRECISION = 0.35


class Taught(NamedTuple):
    """For each family: a site's draws, and how plausible the family finds its large floods."""

    draws: list[SiteDraws]
    plausible: list[float]


class SitePrior(NamedTuple):
    """What the region expects of one family at one site, and that family's probability."""

    traits: NormalMixture
    share: float

    def applied_to(self, member: Member, size: Normal | None) -> Member:
        prior = replace(member.prior, region=self.traits, size=size)
        return replace(member, prior=prior, share=self.share, care=_PRECISION * self.share)


@dataclass(frozen=True)
class Knowledge:
    """`teachers` are the sites that it was learned from.

    `left_out` has, by a teacher's place, the weights of each population's draws and the families'
    shares that the other sites give.
    """

    teachers: Sequence[UsableSite]
    units: str | None
    regressors: Regressors
    populations: Mapping[str, Population]
    shares: Array
    left_out: Mapping[int, tuple[list[Array], Array]]

    def prior_of(self, site: UsableSite) -> list[SitePrior]:
        [row] = self.regressors.of([descriptors_of(site)])
        populations = self.populations.values()
        weights, shares = self.left_out.get(site.place, ([None] * len(populations), self.shares))
        return [
            SitePrior(population.of_site(row, own), share)
            for population, own, share in zip(populations, weights, shares.tolist(), strict=True)
        ]

    def stored(self) -> LearnedRegion:
        def rounded(values: Array) -> list[list[list[list[float]]]]:
            return np.vectorize(lambda x: float(f"{x:.6g}"))(values).tolist()  # type: ignore[no-any-return]

        families = []
        for (name, whole), weight in zip(self.populations.items(), self.shares, strict=True):
            each = whole.slopes[0].size + whole.covariances[0].size
            own = whole.thinned(max(_STORED_NUMBERS // each, 4))
            families.append(
                LearnedFamily(
                    distribution=name,
                    weight=weight,
                    shares=own.shares.tolist(),
                    slopes=rounded(own.slopes),
                    covariances=rounded(own.covariances),
                )
            )
        columns = [LearnedColumn(**column._asdict()) for column in self.regressors.columns]
        return LearnedRegion(
            sites=len(self.teachers), units=self.units, regressors=columns, families=families
        )


def descriptors_of(site: UsableSite) -> dict[str, float]:
    return site.site.all_descriptors() | {SIZE: site.median_flood * site.to_region}


def chosen_teachers(
    request: RegionalFitRequest, sites: Sequence[UsableSite]
) -> tuple[list[UsableSite], np.random.Generator]:
    """With the generator that chose them, which the learning goes on with."""
    rng = np.random.default_rng(request.seed)
    # By name, so that the order of the request cannot matter.
    named = sorted(sites, key=lambda site: site.site.label)
    if len(named) <= MOST_TEACHERS:
        return named, rng
    floods = np.array([site.floods for site in named])
    chosen = rng.choice(len(named), MOST_TEACHERS, replace=False, p=floods / floods.sum())
    return [named[index] for index in np.sort(chosen)], rng


def teacher_draws(site: UsableSite, options: FitOptions, among: int) -> Taught | None:
    """None if the site has no sound posterior of its own."""
    count = int(np.clip(_ALL_DRAWS // among, *_DRAWS_A_SITE))
    try:
        own = members_of(site.problem(options), 2.0 if among <= _FEW_SITES else ROUGH)
        members = [replace(member, prior=FIRST_PRIOR) for member in own]
        for member in members:
            member.require_sound()
    except AnalysisError:
        return None
    plausible, _ = merits([member.belief for member in members], members[0].problem.observed)
    return Taught([site_draws(member.own, count) for member in members], plausible.tolist())


def learn(
    request: RegionalFitRequest, sites: Sequence[UsableSite], draws: Iterable[Taught | None]
) -> Knowledge:
    """`draws` has the `teacher_draws` of the `chosen_teachers`."""
    chosen, rng = chosen_teachers(request, sites)
    teachers, drawn, plausible = [], [], []
    for site, found in zip(chosen, draws, strict=True):
        if found:
            teachers.append(site)
            drawn.append([each.shuffled(rng) for each in found.draws])
            plausible.append(found.plausible)
    if len(teachers) < 2:
        message = "Fewer than two sites have a posterior of their own. Add longer records."
        raise AnalysisError("sampler_failed", message, "sites")
    unit = unit_of(own.site for own in sites)
    comparable = bool(unit) or not any(own.site.resolved_record().units for own in sites)
    described = [descriptors_of(site) for site in teachers]
    regressors = regressors_for(described, _names(request, teachers, one_unit=comparable))
    rows = regressors.of(described)
    taught = [own.site for own in teachers]
    tables = aligned(taught, [site.used_record().table() for site in taught])
    correlation = float(np.nan_to_num(mean_cross_correlation(tables)[0]))
    lessons: dict[str, Lesson] = {}
    for name, own in zip(request.family_names, zip(*drawn, strict=True), strict=True):
        form = form_of(FAMILIES[name])
        lessons[name] = lesson_of(form, own, rows, regressors.kinds, correlation, rng)
        report_progress(len(lessons) / len(request.family_names))
    shares, of_others = family_shares(np.array(plausible))
    left_out = {
        site.place: ([lesson.weights[row] for lesson in lessons.values()], of_others[row])
        for row, site in enumerate(teachers)
    }
    populations = {name: lesson.population for name, lesson in lessons.items()}
    return Knowledge(teachers, unit, regressors, populations, shares, left_out)


def _names(request: RegionalFitRequest, sites: Sequence[UsableSite], one_unit: bool) -> list[str]:
    """Unless they are named, only a region of some size uses any."""
    names = descriptors_in_use(request.descriptors, [own.site for own in sites])
    if len(sites) < _SITES_FOR_REGRESSORS:
        return names if request.descriptors else []
    return list(dict.fromkeys([*names, *[SIZE] * one_unit]))
