"""A record whose flows change their unit on the way, with nothing to say so."""

import math
from collections.abc import Sequence

import numpy as np

from riada.formats.cells.coded import changes
from riada.formats.draft import Peak
from riada.formats.report import Report

# From m3/s to cfs, ML/d and l/s, and from cfs to l/s; and how far a river's own change may hide it.
_FACTORS, _SLACK = np.log([35.3, 86.4, 1000, 28.3]), math.log(2.5)
_LEAST_GAP, _SURE_GAP = math.log(3), math.log(100)


def warn_of_unit_change(floods: Sequence[Peak], report: Report) -> None:
    """The floods fall into two sizes that a unit's factor parts, and each size has its years."""
    dated = sorted(
        (p.year, p.flows[0]) for p in floods if p.year and p.flows[0] > 0 and not p.historical
    )
    if len(dated) < 5:
        return
    years, flows = np.array(dated).T
    ordered = np.sort(logs := np.log(flows))
    if (gap := np.diff(ordered).max()) < _LEAST_GAP:
        return
    large = logs > (between := ordered[np.diff(ordered).argmax()] + gap / 2)
    fewer = large if 2 * large.sum() < large.size else ~large
    step, turns = logs[large].mean() - logs[~large].mean(), changes(large).sum() - 1
    # One or two years of a dry river may be as small, but then its other years differ widely too.
    unlikely = turns <= 2 and (fewer.sum() >= 3 or gap > max(_SURE_GAP, np.ptp(logs[~fewer])))
    if unlikely and np.abs(step - _FACTORS).min() < _SLACK:
        which = "larger" if fewer is large else "smaller"
        concerned = years[fewer].astype(int).tolist()
        flow, times = float(f"{math.exp(between):.3g}"), math.exp(step)
        report.caution("possible_unit_change", concerned, flow=flow, times=times, which=which)
