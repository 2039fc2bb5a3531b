"""The made-up river's records, as the tests of plots and reports share them."""

from functools import cache

import riada
from riada.records import made_up

PEAKS = made_up.peaks_record()
FLOODS = PEAKS["peaks"]["floods"]
PEAKS_AND_HISTORY = PEAKS | {
    "observations": [
        {"year": 1910, "value": 520},
        {"year": 1951, "value": 430, "population": "rain"},
    ],
    "periods": [{"type": "threshold", "start": 1880, "end": 1994, "threshold": 400}],
}


def with_peaks(**changes):
    return PEAKS | {"peaks": PEAKS["peaks"] | changes}


@cache
def extension():
    return riada.run("extension", made_up.short_and_long())
