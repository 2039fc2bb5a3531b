"""Formats that are known and not read, refused by their names."""

import re

from riada.formats.report import refusal

_EXPORT = "Export the flows as CSV."
_UNPACK = "Unpack it, and import the file inside."
_REPACK = "Unpack it, and import the file inside, plain or as gzip."
_BINARY = (
    (rb"ZDSS", "a HEC-DSS file", _EXPORT),
    (rb"\x1a\xfc\xff\xff", "a WDM file", _EXPORT),
    (rb"SQLite format 3\0", "an SQLite database, as HYDAT is", _EXPORT),
    (rb"....Standard (?:Jet|ACE) DB", "an Access database", _EXPORT),
    (rb"CDF[\x01\x02\x05]|\x89HDF\r\n", "a NetCDF or HDF5 file", _EXPORT),
    (rb"PAR1\x15", "a Parquet file", _EXPORT),
    (rb"RD[XAB][23]\n|X\n\0\0\0", "an R data file", _EXPORT),
    (rb"\0\0\x27\x0a", "a shapefile", "Save the layer as GeoJSON or CSV."),
    (rb"\x1f\x8b\x08|BZh\d1AY|\xfd7zXZ|7z\xbc\xaf|Rar!\x1a", "a compressed file", _REPACK),
    (rb".{257}ustar[\0 ]", "a tar archive", _UNPACK),
    (rb"\s{0,96}%PDF", "a PDF document", "Copy its table and paste that, or save it as CSV."),
)
_XML = r"\A\s*<.*?"
_TEXT = (
    (rf"{_XML}waterml", "WaterML", "Download the flows as CSV, RDB or JSON."),
    (rf"{_XML}wldelft\.nl/fews", "Delft-FEWS PI XML", _EXPORT),
    (
        rf"{_XML}<FEH\w*Descriptors|^TYPE,\s*CD[23]",
        "a file of FEH catchment descriptors",
        "The flows are in the station's .AM file.",
    ),
    (
        r"\A\s*(?:<[!?a-z]|\{\\rtf)",
        "a web page or a document, not a table",
        "Save the table as CSV or xlsx.",
    ),
    (
        r"^\W*HydroYear\W+DataType\W+IsEqualTo",
        "an HBay input file",
        "Give a table of year, flow, lower and upper, with each SystErr as a rating_error.",
    ),
    (
        r"^\s*Program PeakFq\b.*flow frequency analysis|\A\s*Station - .*^\s*SkewOption\b",
        "a report that PeakFQ wrote",
        "Import its .psf file together with its peaks.",
    ),
)


def refuse_known_binary(content: bytes) -> None:
    for pattern, name, cure in _BINARY:
        if re.match(pattern, content[:512], re.DOTALL):
            raise refusal("unknown_format", f"This is {name}, which is not read. {cure}")


def refuse_known_text(text: str) -> None:
    for pattern, name, cure in _TEXT:
        if re.search(pattern, text[:5000], re.IGNORECASE | re.MULTILINE | re.DOTALL):
            raise refusal("unknown_format", f"This is {name}, which is not read. {cure}")
