"""What a record must be for its populations to be fitted apart."""

import numpy as np

from riada.core.errors import AnalysisError
from riada.core.notices import Notice, notice
from riada.core.phrases import listed
from riada.core.wording import Text, say
from riada.frequency.distributions.dry_years import WithDryYears
from riada.frequency.distributions.family import Family
from riada.frequency.distributions.populations import Populations
from riada.frequency.record import UNLABELLED, YearTable
from riada.records.record import Record

MOST_POPULATIONS = 6
_FEWEST_DIFFERENT_FLOWS = 3
_OR_TOGETHER = Text(
    ", or leave out by_population.",
    command=", or leave out --by-population.",
    plain=", or fit all the floods together.",
)


def populations_of(family: Family, record: Record) -> Populations:
    _require_labels(record.populations())
    if (field := next(record.uncertain_evidence(), None)) is not None:
        message: str = (
            "The record has uncertain evidence, which a fit by population cannot use. Take that out"
        ) + _OR_TOGETHER
        raise AnalysisError("uncertain_evidence_unsupported", message, f"record.{field}")
    if isinstance(family, WithDryYears):
        message = say(
            "The record has dry years, which {family:title} populations cannot give. Choose the "
            "{#gev} or the {#gumbel}{way}",
            family=family.name,
            way=_OR_TOGETHER,
        )
        raise AnalysisError("zero_flows_unsupported", message, "distribution")
    return Populations(family, record.populations())


def _require_labels(labels: tuple[str, ...]) -> None:
    if len(labels) < 2:
        found = (
            f"All its labelled floods are {labels[0]}" if labels else "No flood has a population"
        )
        message = f"A fit by population needs floods of two populations or more. {found}. "
        message += "Label them" + _OR_TOGETHER
        raise AnalysisError("too_few_populations", message, "by_population")
    if len(labels) > MOST_POPULATIONS:
        message = (
            f"The record has {len(labels):,} populations ({listed(list(labels))}), and a fit takes "
            f"{MOST_POPULATIONS}. Give those of one cause the same label."
        )
        raise AnalysisError("limit_exceeded", message, "by_population")


def require_enough_of_each(table: YearTable, needed: int, name: str) -> None:
    _require_labels(table.population_names)
    for index, label in enumerate(table.population_names):
        floods = table.upper[table.exact & (table.population == index)]
        if floods.size < needed:
            message = say(
                "Population {label} has {count} exact floods, and a {name:title} fit needs "
                "{needed} of each. Join it to another{way} Peaks over a threshold would show more "
                "of its floods.",
                label=label,
                count=floods.size,
                name=name,
                needed=needed,
                way=_OR_TOGETHER,
            )
            raise AnalysisError("too_little_data", message, "by_population")
        if np.count_nonzero(np.diff(floods) > 1e-9 * floods[1:]) + 1 < _FEWEST_DIFFERENT_FLOWS:
            message = (
                f"The floods of population {label} have fewer than {_FEWEST_DIFFERENT_FLOWS} "
                "different flows. Join it to another"
            ) + _OR_TOGETHER
            raise AnalysisError("constant_record", message, "by_population")


def unused_labels(table: YearTable) -> list[Notice]:
    bounded = (table.population != UNLABELLED) & ~table.exact & (table.lower > -np.inf)
    return [notice("labels_not_used", floods=int(bounded.sum()))] if bounded.any() else []
