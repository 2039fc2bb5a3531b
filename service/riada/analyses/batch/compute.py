"""Many sites, fitted with the same options. A bad site costs only its own entry."""

from collections.abc import Mapping, Sequence
from typing import Any

from riada.analyses.batch.request import BatchOptions
from riada.analyses.batch.result import BatchEntry
from riada.analyses.fit.compute import completed, fits_of, problem_at
from riada.analyses.fit.problem import Problem
from riada.analyses.fit.ratios import gauged_ratios
from riada.analyses.fit.request import FitOptions
from riada.analyses.fit.result import Fit
from riada.core.errors import AnalysisError, attempt
from riada.core.faults import Fault, fault_of, validated
from riada.records.publishing import Origin
from riada.records.sites import Site
from riada.records.sources import Lookup, with_records


def fit_sites(
    options: BatchOptions, sites: Sequence[Any], lookup: Lookup, first: int
) -> list[BatchEntry]:
    """Sites are as JSON has them. `sites[0]` is number `first` in the request."""
    shared = options.options()
    checked = [attempt(_checked, given, lookup) for given in sites]
    problems = [attempt(problem_at, shared, s) if isinstance(s, Site) else s for s in checked]
    each, entries = zip(sites, checked, problems, fits_of(problems), strict=True), []
    for position, (given, site, problem, fit) in enumerate(each, start=first):
        origin = Origin.of(site) if isinstance(site, Site) else None
        if isinstance(fit, AnalysisError):
            refused = failed_entry(given, position, fault_of(fit))
            entries.append(refused.model_copy(update={"origin": origin}))
        elif isinstance(site, Site) and isinstance(problem, Problem):
            fit = completed(_by_id_alone(fit), site, problem, listed=options.plotting_positions)
            table = problem.observed
            measured = table.exact & ~(table.historical | table.peak | table.extended)
            ratios = gauged_ratios(table.upper[measured], fit.record_summary)
            entries.append(BatchEntry(id=site.label, fit=fit, ratios=ratios, origin=origin))
    return entries


def _by_id_alone(fit: Fit) -> Fit:
    """What a stored region learned is too long to repeat for every site."""
    if not ((prior := fit.request.prior) and prior.region and prior.regional_fit_id):
        return fit
    prior = prior.model_copy(update={"region": None})
    families = [own.distribution for own in fit.request.members()] if fit.families else None
    request = fit.request.model_copy(update={"prior": prior, "families": families})
    return fit.model_copy(update={"request": request})


def failed_entry(site: Mapping[str, Any], position: int, fault: Fault) -> BatchEntry:
    """Its field is a path from the top of the job's request."""
    is_option = fault.field.split(".")[0] in FitOptions.model_fields.keys() - site.keys()
    path = ["request", *([] if is_option else ["sites", str(position)]), fault.field]
    label = site.get("id") or site.get("station_id")
    label = str(label) if isinstance(label, int) else label  # Refused, but still to be traced.
    return BatchEntry(
        id=label if isinstance(label, str) and label.isprintable() else None,
        error=fault.model_copy(update={"field": ".".join(filter(None, path))}),
    )


def _checked(given: Any, lookup: Lookup) -> Site:
    return with_records(validated(Site, given), lookup)
