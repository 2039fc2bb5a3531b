"""The warnings of a region that hold for each of its sites and places."""

from riada.analyses.regional_fit.place_result import PlaceFloods
from riada.analyses.regional_fit.result import RegionalFit
from riada.core.notices import Notice

_OF_OTHER_SITES = (
    *("site_excluded", "site_warnings", "link_left_out"),
    *("units_converted", "years_aligned", "years_overlap"),
    # These are of ungauged places.
    *("missing_descriptors", "outside_descriptor_range", "place_failed", "confluence"),
    "descriptor_not_gauged",
)


def shared_warnings(region: RegionalFit) -> list[Notice]:
    """What is doubtful in a shared growth curve is so wherever it is used."""
    shared = [own for own in region.warnings if own.code not in _OF_OTHER_SITES]
    if region.method == "hierarchical":  # Its other warnings are of other sites and places.
        shared = [own for own in shared if own.code == "mixed_flow_kinds"]
    return [own.after("In the region: ") for own in shared]


def warnings_of_places(result: RegionalFit | PlaceFloods) -> list[Notice]:
    """Those that hold for every one of its places."""
    if isinstance(result, RegionalFit) and result.method != "hierarchical":
        return shared_warnings(result)
    # These are told once, and bear on every place.
    codes = ("zero_flows", "no_basin_areas", "mixed_flow_kinds")
    return [own for own in result.warnings if own.code in codes]
