"""Regions suggested by clustering stations on their descriptors."""

import numpy as np
import scipy

from riada.analyses.region_suggestion.request import SuggestionRequest
from riada.analyses.region_suggestion.result import SuggestedRegion, Suggestions
from riada.analyses.regional_fit.homogeneity import assess, censoring_notices
from riada.analyses.regional_fit.members import Member, admit, exclusion_notices
from riada.analyses.regional_fit.result import ExcludedSite
from riada.analyses.regional_fit.wild import wild_notices
from riada.core.notices import notice
from riada.core.phrases import listed
from riada.core.schema import refuse_unless
from riada.core.titles import title_of
from riada.core.wording import Text, say
from riada.frequency.arrays import Array, quietly
from riada.frequency.progress import in_steps
from riada.records.pooling import pooling_notices
from riada.records.sites import left_out_at

# Larger regions gain little accuracy (Hosking and Wallis, 1997, section 7.5).
_SITES_A_REGION = 20
_ORDER_OF_MAGNITUDE = 10


@quietly
def suggest_regions(request: SuggestionRequest) -> Suggestions:
    """Ward's method. The floods play no part in it, so each region's H is a fair test."""
    for place, site in enumerate(request.sites):
        site.refuse_censoring("A suggestion of regions", f"sites.{place}.")
    usable, excluded = admit(request.chosen_sites())
    described = [set(member.site.descriptors) for member in usable if member.site.descriptors]
    names = request.descriptors or sorted(set.intersection(*described) if described else ())
    message = "The sites have no descriptor in common. Give them some, or name those to use."
    refuse_unless(names, "descriptors", message, "missing_field")
    members = []
    for member in usable:
        if absent := [name for name in names if name not in member.site.descriptors]:
            reason = say("It has no {absent:titles}.", absent=absent)
            excluded.append(
                ExcludedSite(id=member.site.label, code="missing_descriptors", message=reason)
            )
        else:
            members.append(member)
    named = Text(listed(names), plain=listed([*map(title_of, names)]))
    message = f"Only {len(members)} usable sites have " + named + "."
    field = "regions" if request.regions else "descriptors"
    refuse_unless(len(members) >= max(request.regions or 0, 2), field, message, "too_few_sites")
    count = request.regions or max(round(len(members) / _SITES_A_REGION), 1 + (len(members) >= 10))
    raw = np.array([[member.site.descriptors[name] for name in names] for member in members])
    hierarchy = scipy.cluster.hierarchy
    labels = hierarchy.fcluster(hierarchy.linkage(_comparable(raw), "ward"), count, "maxclust")
    clusters = sorted(
        (np.flatnonzero(labels == label) for label in set(labels)), key=lambda c: (-len(c), c[0])
    )
    extended = [own.site.label for own in members if own.site.used_record().extended()]
    return Suggestions(
        descriptors=names,
        regions=in_steps(
            lambda rows: _region(request, [members[r] for r in rows], names), clusters
        ),
        excluded_sites=excluded,
        warnings=[
            *exclusion_notices(excluded),
            *wild_notices([member.site for member in members], names),
            *censoring_notices(members),
            *pooling_notices(member.site for member in members),
            *([notice("extended_record.regions", sites=extended)] if extended else []),
            *left_out_at(member.site for member in members),
        ],
    )


def _comparable(raw: Array) -> Array:
    """Equal weights; a descriptor that spans orders of magnitude goes by its logarithm."""
    wide = (raw.min(axis=0) > 0) & (raw.max(axis=0) > _ORDER_OF_MAGNITUDE * raw.min(axis=0))
    columns = np.where(wide, np.log(raw), raw)
    spread = np.where(np.ptp(columns, axis=0) > 0, columns.std(axis=0), 1.0)
    return np.asarray((columns - columns.mean(axis=0)) / spread)


def _region(request: SuggestionRequest, members: list[Member], names: list[str]) -> SuggestedRegion:
    medians = {name: np.median([m.site.descriptors[name] for m in members]) for name in names}
    labels = [member.site.label for member in members]
    homogeneity, tests = assess(request, members) if len(members) > 1 else (None, [])
    discordant = [label for label, test in zip(labels, tests, strict=False) if not test.belongs]
    return SuggestedRegion(
        sites=labels, descriptors=medians, homogeneity=homogeneity, discordant_sites=discordant
    )
