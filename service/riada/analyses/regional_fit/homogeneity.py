"""Whether the sites belong together, in the words of the answer."""

from collections.abc import Iterator, Sequence

import numpy as np
from scipy import special

from riada.analyses.diagnostics.result import LMoments
from riada.analyses.regional_fit.members import Member
from riada.analyses.regional_fit.request import SitesRequest
from riada.analyses.regional_fit.result import Homogeneity, SiteTests
from riada.core.notices import Notice, notice
from riada.core.phrases import listed
from riada.core.schema import finite
from riada.core.wording import Text
from riada.frequency.arrays import Array
from riada.frequency.regional import homogeneity as measures
from riada.frequency.regional.site_tests import DEGREES_OF_FREEDOM
from riada.frequency.sample import sample_of
from riada.records.pooling import aligned

SIGNIFICANCE = 0.05
HIGH_CORRELATION = 0.3
ACCEPTABLE_Z = 1.64
_TOLERABLY_CENSORED = 0.05


def assess(
    request: SitesRequest, members: Sequence[Member], ratios: Array | None = None
) -> tuple[Homogeneity, list[SiteTests]]:
    """`ratios` are the sites' likelihood ratios against a regional TCEV."""
    years, moments = measures.site_lmoments(sample_of([m.table.systematic() for m in members]))
    measured = np.array([not _too_censored(member) for member in members])
    moments[:, ~measured] = np.nan
    years, own = years[measured], moments[1:, measured]
    h, z = np.full(3, np.nan), dict.fromkeys(measures.CANDIDATES, np.nan)
    discordancy, critical = np.full(len(members), np.nan), measures.critical_discordancy(len(years))
    if len(years) > 1:
        rng = np.random.default_rng(request.seed)
        _, h, z = measures.heterogeneity(years, own[:3], request.simulations, rng)
        discordancy[measured] = measures.discordancy(own[:3])
    tables = aligned([own.site for own in members], [own.table for own in members])
    correlation, pairs = measures.mean_cross_correlation(tables)
    ratios = np.full(len(members), np.nan) if ratios is None else ratios
    p_values = special.chdtrc(DEGREES_OF_FREEDOM, ratios)
    # Bonferroni's rule: a sound region of any size then rarely has a site named.
    foreign = (discordancy > critical) | (p_values < SIGNIFICANCE / len(members))
    verdicts = ("acceptably homogeneous", "possibly heterogeneous", "definitely heterogeneous")
    region = Homogeneity(
        verdict=verdicts[int(np.clip(h[0], 0, 2))] if np.isfinite(h[0]) else "not known",
        h1=finite(h[0]),
        h2=finite(h[1]),
        h3=finite(h[2]),
        z={name: finite(value) for name, value in z.items()},
        critical_discordancy=finite(critical),
        regional_lmoments=_lmoments(np.r_[1.0, measures.regional_average(years, own)]),
        mean_cross_correlation=finite(correlation),
        correlated_pairs=pairs,
        simulations=request.simulations,
        seed=request.seed,
    )
    sites = [
        SiteTests(
            lmoments=_lmoments(moments[:, site]),
            discordancy=finite(discordancy[site]),
            likelihood_ratio=finite(ratios[site]),
            p_value=finite(p_values[site]),
            belongs=not foreign[site],
        )
        for site in range(len(members))
    ]
    return region, sites


def _too_censored(member: Member) -> bool:
    """L-moments know only exact flows, and leaving out many others would distort them."""
    return bool(np.mean(~member.observed.systematic().exact) > _TOLERABLY_CENSORED)


def censoring_notices(members: Sequence[Member]) -> Iterator[Notice]:
    if censored := [member.site.label for member in members if _too_censored(member)]:
        yield notice("censored_years_left_out.region", sites=censored)


def _lmoments(moments: Array) -> LMoments:
    mean, t, t3, t4, t5 = moments
    return LMoments.of(mean, mean * t, t, t3, t4, t5)


def homogeneity_notices(
    region: Homogeneity, tests: Sequence[SiteTests], members: Sequence[Member], family: str
) -> Iterator[Notice]:
    if foreign := [
        m.site.label for m, test in zip(members, tests, strict=True) if not test.belongs
    ]:
        yield notice("discordant_sites", sites=foreign, named=Text(listed(foreign, 20)))
    yield from censoring_notices(members)
    if region.h1 is not None and region.h1 >= 2:
        average = region.regional_lmoments.t or 0.0
        odd = max(
            zip(members, tests, strict=True),
            key=lambda pair: abs((pair[1].lmoments.t or average) - average),
        )
        name = "heterogeneous_region.tcev" if family == "tcev" else "heterogeneous_region"
        yield notice(name, h=region.h1, site=odd[0].site.label)
    if abs(z := region.z.get(family) or 0.0) > ACCEPTABLE_Z:
        fitting = [n for n, own in region.z.items() if own is not None and abs(own) <= ACCEPTABLE_Z]
        yield notice("poor_fit.region", z=z, family=family, better=fitting or ["wakeby"])
    if (correlation := region.mean_cross_correlation or 0.0) > HIGH_CORRELATION:
        worth = len(members) / (1 + (len(members) - 1) * correlation**2)
        yield notice("correlated_sites", correlation=correlation, sites=len(members), worth=worth)
