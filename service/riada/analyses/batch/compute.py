"""Many sites, fitted with the same options. A bad site costs only its own entry."""

from collections.abc import Mapping, Sequence
from typing import Any

from riada.analyses.batch.request import BatchOptions
from riada.analyses.batch.result import BatchEntry
from riada.analyses.fit.compute import at_each_site, completed, fit_many
from riada.analyses.fit.ratios import gauged_ratios
from riada.analyses.fit.request import FitOptions
from riada.analyses.fit.result import Fit
from riada.core.errors import AnalysisError
from riada.core.faults import Fault, fault_of, validated
from riada.records.publishing import Origin
from riada.records.sites import Site
from riada.records.sources import Lookup, with_records


def fit_sites(
    options: BatchOptions, sites: Sequence[Any], lookup: Lookup, first: int
) -> list[BatchEntry]:
    """Sites are as JSON has them. `sites[0]` is number `first` in the request."""
    checked = [_checked(site, lookup) for site in sites]
    outcomes = iter(_fits(options.options(), [site for site in checked if isinstance(site, Site)]))
    entries = []
    for position, (given, site) in enumerate(zip(sites, checked, strict=True), start=first):
        if isinstance(site, Fault):
            entries.append(failed_entry(given, position, site))
        elif isinstance(outcome := next(outcomes), AnalysisError):
            refused = failed_entry(given, position, fault_of(outcome))
            entries.append(refused.model_copy(update={"origin": Origin.of(site)}))
        else:
            table = outcome.request.used(site.resolved_record()).table()
            named = completed(outcome, site, table, listed=options.plotting_positions)
            measured = table.exact & ~(table.historical | table.peak | table.extended)
            ratios = gauged_ratios(table.upper[measured], outcome.record_summary)
            entries.append(
                BatchEntry(id=site.label, fit=named, ratios=ratios, origin=Origin.of(site))
            )
    return entries


def _fits(options: FitOptions, sites: Sequence[Site]) -> list[Fit | AnalysisError]:
    outcomes = at_each_site(fit_many, options, sites)
    if not (options.prior and options.prior.region and options.prior.regional_fit_id):
        return outcomes
    # What a stored region learned is too long to repeat for every site.
    return [_by_id_alone(own) if isinstance(own, Fit) else own for own in outcomes]


def _by_id_alone(fit: Fit) -> Fit:
    prior = fit.request.prior and fit.request.prior.model_copy(update={"region": None})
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


def _checked(given: Any, lookup: Lookup) -> Site | Fault:
    try:
        return with_records(validated(Site, given), lookup)
    except AnalysisError as error:
        return fault_of(error)
