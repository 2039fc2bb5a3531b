"""ZRXP, in which WISKI databases exchange series."""

import re

from riada.formats.agencies.headed import Facts, add_rows, joined_files, name_of, not_flows
from riada.formats.cells.coded import changes
from riada.formats.cells.quantities import Statistic, quantity_in, statistic_in
from riada.formats.cells.text import Lines, Text
from riada.formats.cells.units import unit_in
from riada.formats.draft import Draft, new_draft
from riada.formats.options import ReadOptions
from riada.formats.report import Report, refusal

_SEPARATOR = re.compile(r"[|;]\*[|;]")
_FACT = re.compile(r"(SANR|SNAME|SWATER|CNAME|CUNIT|RINVAL|RTYPE|REXCHANGE|TSPATH|LAYOUT)(.*)")


class _Block:
    def __init__(self, lines: Lines) -> None:
        above = lines.matching("^#")
        self.line, self.rows = int(lines.numbers[0]), lines.take(~above)
        said = (f"{line[1:]};" for line in Facts(lines.take(above)).lines)
        facts = (_FACT.match(part.strip()) for line in said for part in _SEPARATOR.split(line))
        self.facts = {fact[1]: fact[2].rstrip(";") for fact in facts if fact}

    def __getitem__(self, key: str) -> str:
        return self.facts.get(key, "").strip("* ")


def is_zrxp(text: str) -> bool:
    return bool(re.search(r'^"?#[A-Z].*[|;]\*[|;]', text[:5000], re.MULTILINE))


def read_zrxp(text: Text, options: ReadOptions, report: Report) -> list[Draft]:
    drafts: dict[str, Draft] = {}
    others = []
    for block in _blocks(text, report):
        if other := _other_quantity(block):
            others.append(other)
            report.warn("series_not_used", [block.line], reason=not_flows(other))
            continue
        identifier = block["SANR"] or block["SNAME"] or block["REXCHANGE"]
        _add(drafts.setdefault(identifier, new_draft(identifier)), block, options)
    if others and not drafts:
        raise refusal("levels_not_flows", not_flows(others[0]))
    return list(drafts.values())


def _blocks(text: Text, report: Report) -> list[_Block]:
    lines = text.lines(unpadded=True)
    lines = lines.take(~lines.matching("^##"))
    facts = lines.matching("^#")
    begun = facts.cumsum() > 0
    report.leave_out_all(lines.numbers[~begun], "it is above the series")
    return [*map(_Block, joined_files(lines.take(begun), (facts & changes(facts))[begun]))]


def _other_quantity(block: _Block) -> str:
    """A unit settles it, and else the name: Q is a flow and W a level."""
    if _statistic(block) == "minimum":
        return "minima"
    if block["CUNIT"]:
        return "" if _units(block) else f"{block['CNAME']} in {block['CUNIT']}".strip()
    return block["CNAME"] if quantity_in(block["CNAME"]) != "flow" else ""


def _statistic(block: _Block) -> Statistic:
    return statistic_in(block["RTYPE"]) or statistic_in(block["TSPATH"].rpartition("/")[2])


def _units(block: _Block) -> str | None:
    return unit_in(re.sub(r"m\W+/s", "m3/s", block["CUNIT"]))


def _add(draft: Draft, block: _Block, options: ReadOptions) -> None:
    layout = re.findall(r"\w+", block["LAYOUT"].lower()) or ["timestamp", "value"]
    if "value" not in layout or "timestamp" not in layout or "forecast" in layout:
        message = "Only a series of observed values is read, with LAYOUT(timestamp,value)."
        raise refusal("unknown_format", message, block.line)
    draft.set_units(_units(block), block.line)
    draft.fields["name"] = name_of(block["SWATER"], block["SNAME"])
    if not (block["CUNIT"] or block["CNAME"] or options.units or draft.readings):
        draft.report.caution("flows_assumed", advice="advice")
    status = layout.index("status") if "status" in layout else None
    rows, columns = (
        block.rows.rows_by(r"[^\s;]+"),
        (layout.index("timestamp"), layout.index("value")),
    )
    flags, missing = rows.column(status).map(str), [block["RINVAL"] or "-777"]
    add_rows(draft, rows, _statistic(block), "point", options, flags, columns, missing)
