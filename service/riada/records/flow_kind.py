"""Whether a record holds peaks or means."""

from typing import Literal

from riada.records.differences import Document, year_of_peak

FlowKind = Literal["peaks", "daily_means", "longer_means"]

#: The codes of the cautions that tell of means over more than a day.
OF_LONGER_MEANS = ("n_day_means", "long_means")
OF_MEANS = ("daily_mean_flows", *OF_LONGER_MEANS)


def flow_kind_of(record: Document) -> FlowKind | None:
    """Of a record as JSON has it: what it says, or else what cautions show of all its floods."""
    stated: FlowKind | None = record.get("flow_kind")
    means = [own for own in record.get("cautions", ()) if own["code"] in OF_MEANS]
    if stated or not means:
        return stated
    if any(own["code"] in OF_LONGER_MEANS for own in means):
        return "longer_means"
    years = {own.get("year") for own in record["observations"] if isinstance(own, dict)}
    years.update(map(year_of_peak, (record.get("peaks") or {}).get("floods", ())))
    daily = {None, *(year for own in means for year in own["years"])}
    return "daily_means" if daily >= years or not all(own["years"] for own in means) else None
