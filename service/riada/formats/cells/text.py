"""Bytes as text."""

import codecs
import re

from charset_normalizer import from_bytes

from riada.formats.report import Report, quoted, refusal

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
# A table has too few words for statistical detection, so the usual code pages are tried first.
_WESTERN_PAGES = ("cp1252", "mac_roman", "cp850")
_WESTERN = frozenset("áéíóúñüàâãäçêëîïôõöûßÁÉÍÓÚÑÜÀÇÖÄ°ºª²³µ·¿¡–—‘’“”€\xa0")
_FENCE = re.compile(r"^```\w*", re.MULTILINE)  # Around text that was copied from Markdown.
_STRAY = re.compile("[\udc80-\udcff]")
_CONTROL = re.compile("[\x00-\x08\x0e-\x19\x1c-\x1f]")


def decode(content: bytes, encoding: str | None, report: Report) -> str:
    marked = next((name for mark, name in _MARKS.items() if content.startswith(mark)), None)
    encoding = marked or encoding or _unmarked_utf16(content)
    try:
        text = content.decode(encoding) if encoding else _guess(content, report)
        text.encode()  # Some codecs let lone surrogates through.
    except (LookupError, ValueError):
        message = f"The file cannot be read as {quoted(encoding)} text."
        raise refusal("unreadable_file", message, option="encoding") from None
    text = text.replace("\ufeff", "").rstrip("\x1a\x00")
    if control := _CONTROL.search(text):
        if control.start() > 16 and not _CONTROL.search(text[:2000], control.end()):
            line = text.count("\n", 0, control.start()) + 1
            message = f"The text holds the control character {control[0]!r}. Remove it."
            raise refusal("unreadable_file", message, line)
        message = "This is neither text nor an Excel workbook. Save the table as CSV or xlsx."
        raise refusal("unknown_format", message)
    return _FENCE.sub("", text) if text.lstrip().startswith("```") else text


def _unmarked_utf16(content: bytes) -> str | None:
    head = content[:2000]
    for name, high_bytes in (("utf-16-le", head[1::2]), ("utf-16-be", head[::2])):
        if high_bytes.count(0) > len(head) / 4:
            return name
    return None


def _guess(content: bytes, report: Report) -> str:
    text = content.decode("utf-8", "surrogateescape")
    strays = len(_STRAY.findall(text))
    if not strays:
        return text
    if len(text) - len(text.encode("ascii", "ignore")) >= 2 * strays:
        encoding = "UTF-8 with some cp1252"
        text = _STRAY.sub(lambda m: bytes([ord(m[0]) & 0xFF]).decode("cp1252", "replace"), text)
    else:
        high = bytes(byte for byte in set(content) if byte > 127)
        fitting = [p for p in _WESTERN_PAGES if _WESTERN.issuperset(high.decode(p, "replace"))]
        other_script = re.search(rb"[\x80-\xff]{3}", content)
        if fitting[:1] == ["cp1252"] and not other_script:
            return content.decode("cp1252")
        encoding = _detected(content) if other_script else (fitting or ["cp1252"])[0]
        text = content.decode(encoding, "replace")
    message = (
        f"The file does not say how it is encoded, and was read as {encoding}. If names look "
        "wrong, set encoding=NAME or save it as UTF-8."
    )
    report.warn("encoding_assumed", message)
    return text


def _detected(content: bytes) -> str:
    words = [line for line in content[:1_000_000].splitlines() if not line.isascii()]
    best = from_bytes(b"\n".join(words[:200])).best()
    # Digits and separators must come through as they are.
    keeps_ascii = best and b"0123456789,;.".decode(best.encoding, "replace") == "0123456789,;."
    return best.encoding if best and keeps_ascii else "cp1252"
