"""The sites of a region as one batch. Replicates of the region are further rows."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from riada.frequency.arrays import Array
from riada.frequency.model import Model
from riada.frequency.record import YearTable
from riada.frequency.sample import Design, Sample, Terms, design_of, exact_terms, sample_of
from riada.frequency.uncertainty.redraw import redraw


@dataclass(frozen=True)
class Region:
    """Row r * sites + s is site s in replicate r. `gauged` holds its systematic years alone."""

    whole: Sample
    gauged: Sample
    sites: int

    @property
    def replicates(self) -> int:
        return self.whole.rows // self.sites

    def select(self, sites: Array) -> "Region":
        """Regions (n, sites) made of the given rows."""
        rows = sites.ravel()
        return Region(self.whole.take(rows), self.gauged.take(rows), sites.shape[1])

    def pooled(self, scalings: Array) -> Sample:
        """One row a replicate, of y = (x - location) / scale. `scalings` has ln scale second."""
        location, log_scale = scalings.reshape(-1, 2).T[..., None]

        def pool(terms: Terms) -> Terms:
            lower, upper = ((x - location) * np.exp(-log_scale) for x in terms[:2])
            wide = [x.reshape(self.replicates, -1) for x in (lower, upper, terms.weights)]
            used = wide[2].any(axis=0)
            return Terms(
                wide[0][:, used], wide[1][:, used], wide[2][:, used], np.empty((used.sum(), 0))
            )

        exact, whole = pool(self.whole.exact), self.whole
        values = exact_terms(exact.upper, exact.weights > 0, exact.covariates)
        return Sample(values, pool(whole.below), pool(whole.between))


@dataclass(frozen=True)
class SiteDesigns:
    whole: list[Design]
    gauged: list[Design]
    history: list[Design]


def region_of(tables: Sequence[YearTable]) -> tuple[Region, SiteDesigns]:
    gauged = [table.systematic() for table in tables]
    history = [table.select(table.historical) for table in tables]
    designs = SiteDesigns(*([design_of(t) for t in part] for part in (tables, gauged, history)))
    return Region(sample_of(tables), sample_of(gauged), len(tables)), designs


def redraw_region(
    model: Model,
    site_points: Array,
    designs: SiteDesigns,
    replicates: int,
    rng: np.random.Generator,
) -> Region:
    """Independent sites, each observed as before."""
    gauged, whole = [], []
    for point, own, past in zip(site_points, designs.gauged, designs.history, strict=True):
        gauged.append([redraw(model, point, own, replicates, rng)])
        has_history = past.years.size or past.largest
        whole.append(
            gauged[-1] + ([redraw(model, point, past, replicates, rng)] if has_history else [])
        )
    return Region(_interleave(whole), _interleave(gauged), len(site_points))


def _interleave(sites: list[list[Sample]]) -> Sample:
    """Each site's parts side by side, and the sites in turn within each replicate."""

    def gather(kind: str) -> Terms:
        own = [np.concatenate([getattr(part, kind)[:3] for part in site], axis=2) for site in sites]
        rows, width = own[0].shape[1], max(cells.shape[2] for cells in own)
        padded = np.zeros((3, rows, len(sites), width))
        for index, cells in enumerate(own):
            padded[:, :, index, : cells.shape[2]] = cells
        lower, upper, weights = padded.reshape(3, rows * len(sites), width)
        return Terms(lower, upper, weights, np.empty((width, 0)))

    exact = gather("exact")
    values = exact_terms(exact.upper, exact.weights > 0, exact.covariates)
    return Sample(values, gather("below"), gather("between"))
