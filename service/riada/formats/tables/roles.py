"""What a heading, in English or Spanish, says that its column holds."""

import re
from functools import lru_cache

from riada.formats.cells.dates import MONTHS
from riada.formats.cells.grid import Cell, text_of, words
from riada.formats.cells.quantities import FLOW_WORDS, LEVEL_WORDS, WEATHER_WORDS
from riada.formats.cells.units import in_level_units, unit_in, without_unit
from riada.formats.writers.station_table import ATTRIBUTE, COVARIATE, DESCRIPTOR

_STATION = r"(?:gau?ging |usgs |nrfa )?(?:station|site|gau?ge|stn|sta|estac(?:ion|ao)?|aforo)"
_ID = r"(?:id|no|n|nr|num|number|numero|code|cod|codigo|clave)"
_YEAR = r"(?:years?|yr|anos?|anios?|agno|anyo?|annee|jahr|anno|yyyy|a o|aa o)"
_DEGREES = r"(?: (?:dd|deg\w*|grados|decimal\w*|wgs ?84))*"
_EAST_WEST = r"(?:[ewo]|east|west|este|oeste)"
_NORTH_SOUTH = r"(?:[ns]|north|south|norte|sur)"
# Before "area": the basin's, and not that of some part of it.
_PARTS = r"lakes?|lagos?|reservoirs?|forest\w*|glaci\w*|urban\w*|wetlands?|effective|non\w*"
_BASINS = rf"(?!.*\b(?:{_PARTS})\b)(?:\w+ ){{0,2}}"

# The whole heading.
_NAMES = {
    "station": rf"{_STATION}(?: ?{_ID})?|{_ID} (?:de )?(?:la )?{_STATION}|staid|indroea"
    r"|monitoring location id|messstelle|estacion (?:de aforos?|hidrometrica)",
    "label": r"id|codigo|cod|clave|river|rio|location|basin|cuenca|catchment",
    "name": rf"name|nombre|{_STATION} (?:name|nm)|nombre (?:de )?(?:la )?estacion",
    "water_year": rf"(?:water|hydro|hydrologic|hydrological) ?{_YEAR}|wy|{_YEAR} hidr\w*",
    "month": r"month|mes|mon|mm|mo|mnth|monat|mois",
    "day": r"day|dia|dd|tag|jour|doy|day of (?:the )?year|julian day",
    "hour": r"hour|hora|hr|hh",
    "minute": r"minute|minuto",
    "parameter": r"(?:id )?(?:para?m|parameter|parametro|variable|measure)(?: cd| code| name| id)?",
    "statistic": r"statistic(?: id)?|stat cd|descripcion serie",
    "cautions": r"cautions",
    "type": r"type|tipo|kind|(?:record|data|observation) type|tipo de dato",
    "historical": r"(?:is )?(?:historic|historical|historic[oa])",
    "rejected": r"rejected|excluded?|rechazado|excluido",
    "usgs_codes": r"peak cd|peak codes?",
    "kept_codes": r"usgs codes",
    "highest_since": r"year last pk|highest since|peak since",
    "flag": r"(?:\w+ )?(?:flags?|qualifiers?|symbol|censored|censoring|censurado|signo?)|codes?"
    r"|sym|(?:flow|discharge) cd|quality(?: code)?|(?:\w+ )?q ?code|calificador",
    "lower": r"(?:flow |q )?lower(?: bound| limit)?|(?:limite|cota) inferior",
    "upper": r"(?:flow |q )?upper(?: bound| limit)?|(?:limite|cota) superior",
    "start": r"start(?: year)?|inicio|desde",
    "end": r"end(?: year)?|fin|hasta",
    "threshold": r"(?:perception )?threshold|umbral",
    "undated_exceedances": r"undated exceedances",
    "threshold_sd": r"threshold (?:sd|standard deviation)",
    "earliest_start": r"earliest start(?: year)?",
    "error": r"(?:flow |relative )?error(?: relativo| cv| percent| pct)?",
    "units": r"units?|unidad(?:es)?|unit of measure",
    "note": r"notes?|notas?",
    "station_note": r"station note",
    "longitude": rf"(?:{_STATION} )?(?:{_EAST_WEST} )?(?:longitude?|lon|long|lng){_DEGREES}"
    rf"(?: {_EAST_WEST})?{_DEGREES}|dec long va",
    "latitude": rf"(?:{_STATION} )?(?:{_NORTH_SOUTH} )?(?:latitude?|lat){_DEGREES}"
    rf"(?: {_NORTH_SOUTH})?{_DEGREES}|dec lat va",
    "area_km2": rf"{_BASINS}(?:area|superficie) (?:\w+ )*?(?:km ?2|sq ?km)",
    "area_mi2": rf"{_BASINS}area (?:mi ?2|sq ?mi)|drain area va",
    "usgs_flow": r"peak va",
    "date": r"peak dt|datum",
    "other": r"no?|num|number|index|i|m|t|tr|[xyz]|h(?: ?max)?(?: m)?|dec year|ag .*"
    r"|qual|n ?obs|ndays|peak date time|unnamed \d+|fid|objectid",
    "weak_flow": r"value|valor|valeur|wert|(?:annual )?max(?:imum|ima|imo)?(?: anual)?|am|ams",
}
# A word anywhere in the heading. The first that matches counts, so "peak stage" is no flow.
_WORDS = {
    "date": r"date|fecha|datum$|datetime|timestamp",
    "level": LEVEL_WORDS,
    "other": r"ht|elevation|depth|rain|rainfall|chuva|precip\w*|lluvia|temp|temperature"
    r"|rank|rango|orden|order|prob\w*|aep|return|retorno|ari"
    r"|log|ln|log10|cd|code|quality|calidad|source|fuente|remarks?|comments?|observaciones"
    r"|tm|hora|hour|volume|volumen|aportacion|area|error|uncertainty|days|dias|count|month|mes"
    r"|day of|dia del",
    "flow": rf"{FLOW_WORDS}|peaks?|peakflow|floods?|amax|q|q ?(?:max|p|i|c|ci|mi|inst|peak|obs)\w?"
    r"|avenidas?|crecidas?|crecientes?|1 day max\w*|hq",
    "year": _YEAR,
    "time": r"time",
}
_WHOLE = {role: re.compile(pattern) for role, pattern in _NAMES.items()}
_WITHIN = {role: re.compile(rf"\b(?:{pattern})\b") for role, pattern in _WORDS.items()}

# Of flows, and yet no flood.
_INDICES = re.compile(
    r"\b(?:base ?flow|(?:caudal|flow|debit) (?:de )?base|bfi|index|indice|ratio|anomaly"
    r"|percentile|deficit|environmental|\d+ ?q\d*"
    r"|ecologic\w*|zero|specific|q ?(?:[5-9]0|[79]5|347))\b"
    r"|^(?!.*\b(?:peak|max)).*\b(?:duration|threshold)\b"
)
# As in "peak doy" and "flood damage" too.
_OTHER_THINGS = re.compile(
    rf"\b(?:{WEATHER_WORDS}|doy|jday|julian|timing|(?:number|no) of|damages?|loss(?:es)?|costs?"
    r"|deaths|fatalities|loads?|concentration|velocity|extent)\b|[°º] ?[cf]\b|\bmg/l\b"
)
# A flow as a depth over the basin, which gives way to one in a unit of flow.
_DEPTH_RATE = re.compile(r"(?<![a-z])mm[ /_]?(?:per[ _])?(?:d|day|h|hr|month)(?![a-z])", re.I)

YEARS = ("water_year", "year")
WHEN = (*YEARS, "date", "time")
FLOWS = ("usgs_flow", "flow", "weak_flow")


def role_of(heading: Cell) -> str:
    """Empty for a heading that is not known."""
    return _role_of(text_of(heading)[:300])


@lru_cache(maxsize=10_000)
def _role_of(text: str) -> str:
    if text.lower().startswith((ATTRIBUTE, COVARIATE, DESCRIPTOR)):
        return text.lower().partition(":")[0]
    if in_level_units(text):
        return "level"  # Or a rainfall, whatever it is called.
    if re.search(r"[(\[]hm3[)\]]$", text.lower()) and not unit_in(text):
        return "other"
    name = words(without_unit(text))
    bare = words(re.sub(r"[(\[].*", "", text))
    for candidate in (name, bare):
        if role := next((r for r, whole in _WHOLE.items() if whole.fullmatch(candidate)), ""):
            return role
    if name in MONTHS:
        return "monthly"
    if _INDICES.search(name):
        return "other"
    found = [role for role, within in _WITHIN.items() if within.search(name)]
    if _DEPTH_RATE.search(text):
        return "weak_flow" if found == ["flow"] else "level"
    said = f"{name} {text.lower()}"
    if {*found} <= {"flow"} and _OTHER_THINGS.search(said) and not unit_in(text):
        return "other"
    if "flow" in found and unit_in(text) and "log" not in name.split():
        return "flow"
    if found[:2] == ["flow", "year"] and re.match(rf"(?:\w+ )?{_YEAR}$|{_YEAR} (?:of|de)", name):
        return "year"  # "Flood year", "Year of peak"
    return "time" if found == ["flow", "time"] else next(iter(found), "")
