"""Split `sites`: site i is left out in fold i mod `folds`, and all its years are scored."""

import numpy as np

from riada.analyses.hindcast.folds import Design, Gauged, Trial, gauged_of, notices_of, site_fields
from riada.analyses.hindcast.request import HindcastRequest
from riada.analyses.regional_fit.hierarchical.sizes import YEARS_TO_JUDGE
from riada.analyses.regional_fit.members import annual_table, exclusion, one_unit
from riada.analyses.regional_fit.places.network import Network, linked_sites, request_nodes
from riada.core.errors import AnalysisError, attempt
from riada.frequency.sizes.basins import AREA
from riada.frequency.sizes.gauges import FEWEST_GAUGES
from riada.records.pooling import pooling_notices, records_of, unit_notices, year_shifts
from riada.records.sites import Site


class SiteFolds:
    """A site that cannot be scored stays in every fold: it may teach, and links run through it."""

    def __init__(self, request: HindcastRequest) -> None:
        sites, links = linked_sites(request.chosen_sites(), [])
        Network(request_nodes(sites, []))
        units = one_unit(sites)
        self._sites = [site.in_units(units) for site in sites]
        self._notices = links + pooling_notices(sites)
        self._notices += unit_notices(records_of(sites), "units_converted.sites")
        self.count, self._least = request.fold_count, request.min_training_years or YEARS_TO_JUDGE
        shifts = zip(self._sites, year_shifts(records_of(sites).values()), strict=True)
        self._found = [attempt(self._scored, *own) for own in shifts]
        self._used = [own for own in self._found if isinstance(own, Gauged)]
        if len(self._used) <= FEWEST_GAUGES:
            message = (
                f"To leave gauges out takes {FEWEST_GAUGES + 1} that have descriptors and "
                f"{self._least} exact flows, and there are {len(self._used)}. Add sites, or a list "
                "of stations with their areas."
            )
            raise AnalysisError("too_few_sites", message, "sites")

    def _scored(self, site: Site, later: int) -> Gauged:
        annual_table(site)
        own = gauged_of(site, site.used_record().shifted(later))
        if len(own.flows) < self._least or not any(own.flows.values()):
            message = f"It needs {self._least} exact flows outside its periods, not all of them 0."
            raise AnalysisError("too_little_data", message)
        if not site.all_descriptors():
            raise AnalysisError("missing_field", "It has no descriptors to predict its floods by.")
        return own

    def trials(self, fold: int) -> list[Trial]:
        """Empty if no site is left out in it."""
        out = [own for own in self._found[fold :: self.count] if isinstance(own, Gauged)]
        ids = {own.site.label for own in out}
        taught = [own for own in self._used if own.site.label not in ids] or self._used
        areas = np.array([*map(_log_area, taught)])
        trials = []
        for site, own in zip(self._sites, self._found, strict=True) if out else ():
            trial = _teaching(site, own)
            if isinstance(own, Gauged) and site.label in ids:
                # With no model, one would take the record of the gauge nearest in area.
                like = taught[np.abs(areas - _log_area(own)).argmin()]
                flows = [*own.flows.values()]
                tested = {"test_years": [*own.flows], "test_flows": flows}
                tested |= {"training_flows": [*like.flows.values()]}
                trial = trial.model_copy(update=tested | {"mean_flood": float(np.mean(flows))})
            trials.append(trial)
        return trials

    def test_years(self) -> int:
        return sum(len(own.flows) for own in self._used)

    def design(self) -> Design:
        both = zip(self._sites, self._found, strict=True)
        return Design(
            sites=len(self._used),
            min_training_years=self._least,
            excluded_sites=[exclusion(s, own) for s, own in both if isinstance(own, AnalysisError)],
            warnings=[*self._notices, *notices_of(self._used, None)],
        )


def _log_area(gauged: Gauged) -> float:
    return float(np.log(max(gauged.site.all_descriptors().get(AREA, 1.0), 1e-9)))


def _teaching(site: Site, own: Gauged | AnalysisError) -> Trial:
    if isinstance(own, Gauged):
        fields, flows = site_fields(site, own.record), [*own.flows.values()]
    else:
        fields = site_fields(site, site.resolved_record())
        fields, flows = fields | site.model_dump(mode="json", include={"years"}), []
    fields |= {"downstream": site.downstream}
    return Trial(site=fields, training_flows=flows, test_years=[], test_flows=[], mean_flood=1.0)
