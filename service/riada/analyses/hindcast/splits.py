"""Which years a fold is fitted on, and what it may know of a site beside their flows."""

from collections.abc import Iterator
from dataclasses import dataclass

from riada.records.record import Period, Record, ThresholdPeriod


@dataclass(frozen=True)
class Interleaved:
    """Fold f fits on the years that leave f when divided by `folds`, and on all history."""

    folds: int

    def trains(self, year: int, fold: int) -> bool:
        return year % self.folds == fold

    def known(self, record: Record) -> Record:
        return record


@dataclass(frozen=True)
class Future:
    """One fold, which knows nothing of the years after `last`."""

    last: int
    folds = 1

    def trains(self, year: int, fold: int) -> bool:
        return year <= self.last

    def known(self, record: Record) -> Record:
        """The record as it stood at the end of that year."""
        # Without its period, a historical flood would pass for a gauged year.
        lost = [period for period in record.periods if self._is_inseparable(period)]
        observations = [
            observation
            for observation, flood in zip(record.observations, record.floods(), strict=True)
            if flood.year is not None
            and flood.year <= self.last
            and not any(period.start <= flood.year for period in lost)
        ]
        return record.model_copy(
            update={"observations": observations, "periods": list(self._periods(record))}
        )

    def loses_evidence(self, record: Record) -> bool:
        """Whether some of it may be of the training years, and yet cannot be used."""
        undated = any(flood.year is None for flood in record.floods())
        return undated or any(map(self._is_inseparable, record.periods))

    def _is_inseparable(self, period: Period) -> bool:
        """An undated flood may lie on either side, and a rank depends on the floods of both."""
        is_dated = isinstance(period, ThresholdPeriod) and not period.undated_exceedances
        return period.start <= self.last < period.end and not is_dated

    def _periods(self, record: Record) -> Iterator[Period]:
        for period in record.periods:
            if period.start <= self.last and not self._is_inseparable(period):
                yield period.model_copy(update={"end": min(period.end, self.last)})


Split = Interleaved | Future
