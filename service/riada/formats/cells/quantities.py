"""What words say that numbers are: flows or levels, and peaks, means or minima."""

import re
from typing import Literal

from riada.formats.cells.grid import Cell, words
from riada.formats.cells.units import is_level_unit, unit_in

#: Whatever else a station measures, such as rain or temperature, counts as a level.
Quantity = Literal["flow", "level", ""]
#: A `daily_maximum` is each day's peak in a daily series, and else the largest daily mean.
Statistic = Literal["peak", "daily_maximum", "mean", "minimum", ""]
NO_MAXIMA: tuple[Statistic, ...] = ("mean", "minimum")

FLOW_WORDS = (
    r"flows?|discharges?|streamflow|caudal(?:es)?|gastos?|vazao|vazoes|debits?|cabal|abfluss"
    r"|durchfluss|portata|vannføring|vattenforing|przepływ"
)
LEVEL_WORDS = (
    r"stage|levels?|height|nivel|altura|calado|cota|niveau|hauteur|livello"
    r"|(?:wasser|water|vatten|vann)stand"
)
#: As words of a heading that names no flow.
WEATHER_WORDS = (
    r"rain|rainfall|precip\w*|prec|prcp|ppt|lluvias?|chuvas?|niederschlag|pluie|pioggia|nedbør|opad"
    r"|temp|temperatur\w*|t(?:max|min|mean|med)|evap\w*|pet|swe|snowfall|snow depth|wind speed"
    r"|humidity|humedad|conductiv\w*|turbid\w*|sediments?|salinity|oxygen|nitrates?|storage"
)
_FLOW = re.compile(rf"\b(?:{FLOW_WORDS})\b")
_LEVEL = re.compile(rf"\b(?:{LEVEL_WORDS}|{WEATHER_WORDS})\b")
_MAXIMUM = re.compile(r"\b(?:q ?)?(?:max|maxim\w*|peaks?|punta|amax)\b")
_MINIMUM = re.compile(
    r"\b(?:q ?)?(?<!\d )(?:min(?! (?:de|of)\b)|minim\w*|low flows?|etiage|estiaje|[mn]?nq"
    r"|nm\d+q|qmna\d?|[qv]cn\d*|q7|m?alf|mam\d+|минимальн\w*)\b|最[小低]"
)
_MEAN = re.compile(r"\b(?:q ?)?(?:mean|average|avg|medi[oa]s?|promedio|moyen\w*|\w*mittel\w*|mq)\b")
_DAILY = re.compile(r"\b(?:daily|1 day|diari[oa]s?|journalier\w*|tagesmittel\w*)\b")
_INSTANT = re.compile(r"\binstant\w*")
_PEAK = re.compile(r"\b(?:peaks?|punta)\b")


def quantity_in(cell: Cell) -> Quantity:
    """Empty if the text names neither, or both."""
    text = words(cell)
    if unit_in(cell):
        return "flow"
    flow = bool(_FLOW.search(text)) or text == "q"
    level = bool(_LEVEL.search(text)) or is_level_unit(re.sub(r" to [cm]m$", "", text))
    return "" if flow == level else "flow" if flow else "level"


def says_daily_means(cell: Cell) -> bool:
    """A "maximum daily flow" is the largest daily mean, but a "daily peak" need not be."""
    text = words(cell)
    daily = _DAILY.search(text) and not (_INSTANT.search(text) or _MINIMUM.search(text))
    return bool(daily and (_MEAN.search(text) or not _PEAK.search(text)))


def says_peaks(cell: Cell) -> bool:
    """A "maximum" may be of daily means."""
    return bool(_PEAK.search(words(cell)) or _INSTANT.search(words(cell)))


def statistic_in(cell: Cell) -> Statistic:
    text = words(cell)
    if _MAXIMUM.search(text):
        of_means = (_DAILY.search(text) or _MEAN.search(text)) and not _INSTANT.search(text)
        return "daily_maximum" if of_means else "peak"
    return "minimum" if _MINIMUM.search(text) else "mean" if _MEAN.search(text) else ""
