"""What a regional fit is asked for with."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from riada.analyses.fitting.request import ByName, IntervalMethod, IntervalOptions, refuse_unless
from riada.analyses.schema import (
    DEFAULT_RETURN_PERIODS,
    Identifier,
    Label,
    NamedNumbers,
    ReturnPeriods,
    Schema,
    Seed,
    at_most,
    listed,
)
from riada.analyses.station import Site, Station
from riada.frequency.errors import AnalysisError

RegionalMethod = Literal["frances", "rossi", "arnell_gabriele", "joint_ml", "index_flood"]
GrowthCurve = Literal["tcev", "gev", "glo", "ln3", "p3", "gpa", "wakeby"]


class RegionalSite(Site):
    descriptors: NamedNumbers = Field(
        {}, description="Added to those of the station, which include its area and coordinates."
    )

    def with_station(self, station: Station) -> Self:
        placed = station.model_dump(
            include={"area_km2", "longitude", "latitude"}, exclude_none=True
        )
        descriptors = placed | station.descriptors | self.descriptors
        return self.model_copy(update={"record": station.record, "descriptors": descriptors})


class UngaugedSite(Schema):
    id: Identifier
    descriptors: Annotated[NamedNumbers, Field(min_length=1)]


class SitesRequest(Schema):
    sites: Annotated[list[RegionalSite], Field(min_length=2), at_most("max_region_sites", "sites")]
    descriptors: Annotated[list[Label], Field(min_length=1, max_length=50)] | None = Field(
        None, description="The basin descriptors to use; by default those that all places have."
    )
    simulations: Annotated[int, Field(strict=True, ge=100, le=10_000)] = Field(
        500, description="Of homogeneous regions, for H and Z."
    )
    seed: Seed = 0

    @model_validator(mode="after")
    def _distinct_sites(self) -> Self:
        seen: set[tuple[str, str]] = set()
        for index, site in enumerate(self.sites):
            keys = {("id", site.label), ("station", site.station_id or site.label)}
            if keys & seen:
                message = f"Site {site.label} appears twice, which would count its floods twice."
                raise AnalysisError("repeated_site", message, f"sites.{index}")
            seen |= keys
        return self


class RegionalFitRequest(SitesRequest):
    method: RegionalMethod = "frances"
    distribution: GrowthCurve | None = Field(
        None, description="For `index_flood`, by default `gev`. The other methods are `tcev`."
    )
    estimator: Literal["lmoments", "ml"] | None = Field(
        None, description="For `index_flood`, by default `lmoments`. `ml` uses history."
    )
    return_periods: ReturnPeriods = DEFAULT_RETURN_PERIODS
    interval: Annotated[IntervalOptions, ByName] = IntervalOptions()
    ungauged: Annotated[list[UngaugedSite], at_most("max_region_sites", "ungauged sites")] = []

    @property
    def family_name(self) -> str:
        return self.distribution or ("gev" if self.method == "index_flood" else "tcev")

    @property
    def by_lmoments(self) -> bool:
        return self.method == "index_flood" and self.estimator != "ml"

    @property
    def interval_method(self) -> IntervalMethod:
        return self.interval.method or ("bootstrap" if self.by_lmoments else "crlb")

    @model_validator(mode="after")
    def _coherent(self) -> Self:
        index_flood, name = self.method == "index_flood", self.family_name
        message = "The tcev goes with every method but index_flood, and other families with that."
        refuse_unless(index_flood != (name == "tcev"), "distribution", message)
        message = f"Method {self.method} is by likelihood."
        refuse_unless(index_flood or self.estimator != "lmoments", "estimator", message)
        message = f"A regional {name} is fitted by lmoments. By ml, choose gev, glo, ln3 or p3."
        refuse_unless(
            self.by_lmoments or name not in ("gpa", "wakeby"),
            "estimator",
            message,
            "unsupported_method",
        )
        offered = [] if self.by_lmoments else ["crlb", "observed"]
        offered += ["profile"] * (self.method == "joint_ml") + ["bootstrap", "none"]
        message = f"The interval methods here are {listed(offered)}. Only joint_ml has profile."
        refuse_unless(
            self.interval_method in offered, "interval.method", message, "unsupported_method"
        )
        return self
