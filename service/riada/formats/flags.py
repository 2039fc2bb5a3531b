"""An agency's marks of quality, on the flows that became floods of the record."""

import re
from collections import Counter, defaultdict
from collections.abc import Sequence

from riada.formats.cells.grid import words
from riada.formats.draft import Draft
from riada.formats.report import quoted

_SOUND = re.compile(r"(?:\b(?:a|approved|good|ok|valid\w*|bonne|gepr\w*|checked|\d\d)\b ?)*")
_DOUBTFUL = re.compile(
    r"\b(?:e|est|estim\w*|p|provis\w*|ice|partial|suspect|dou[bt]\w*|poor|unreliable|raw)\b"
)
_MOST_FLAGS = 12


def flag_peaks(
    draft: Draft, flags: Sequence[str], all_flags: Counter[str], *, annual: bool
) -> None:
    """`flags` go with the draft's peaks. One that is not known counts if most flows lack it."""
    usual = all_flags.most_common(1)[0][0] if all_flags else ""
    flagged = defaultdict(list)
    for peak, flag in zip(draft.peaks, flags, strict=True) if any(flags) else ():
        said = words(flag)
        sound = _SOUND.fullmatch(said) and not said.isdigit()
        if _DOUBTFUL.search(said) or not (flag == usual or sound):
            peak.extras = {"note": f"Flagged {quoted(flag)}"} | (peak.extras or {})
            flagged[flag].append(peak)
    groups = sorted(flagged.items(), key=lambda group: -len(group[1]))
    named = [(f"the flag {quoted(flag)}", peaks) for flag, peaks in groups[:_MOST_FLAGS]]
    if rest := [peak for _, peaks in groups[_MOST_FLAGS:] for peak in peaks]:
        named.append(("another flag", rest))
    for name, peaks in named:
        years = [peak.year for peak in peaks if peak.year is not None]
        template = "flagged_peaks" if annual else "flagged_peaks.peak"
        draft.report.caution(template, years, (peak.line for peak in peaks), flag=name)
