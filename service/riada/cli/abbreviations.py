"""Abbreviations that worked in a release, and that later flags would make ambiguous."""

import argparse

from riada.cli.flags import Subparsers

_OF_A_FIT = ("--m[ethod]", "--i[nterval]", "--f[low-column]", "--y[ear-column]", "--e[ncoding]")
_RELEASED = {
    "fit": (*_OF_A_FIT, "--p[lot]", "--se[ed]", "--rep[eated-years]"),
    "import": (*_OF_A_FIT, "--de[cimal]"),
    "hindcast": ("--pl[ot]", "--rep[eated-years]", "--e[ncoding]"),
}
#: The flags of each later release. None takes an abbreviation from a flag that came before it.
_ADDED = (
    (
        *("--peaks-over", "--peaks-per-year", "--separation-days", "--trough-ratio"),
        *("--record-years", "--population-column", "--population-split", "--seasons"),
        *("--peaks-threshold", "--by-population"),
    ),
    ("--area-km2", "--upper-limit", "--low-outliers"),
)


def keep_abbreviations(subparsers: Subparsers) -> None:
    for command, parser in subparsers.choices.items():
        # argparse has no public way to give a flag a name that --help does not show.
        actions = parser._option_string_actions
        flags = dict(actions)
        for written in _RELEASED.get(command, ()):
            shortest, _, rest = written.removesuffix("]").partition("[")
            for length in range(len(rest)):
                actions.setdefault(shortest + rest[:length], actions[shortest + rest])
        for release in range(len(_ADDED)):
            later = {flag for added in _ADDED[release:] for flag in added} & flags.keys()
            for short, action in _contested(flags, later).items():
                actions.setdefault(short, action)


def _contested(flags: dict[str, argparse.Action], later: set[str]) -> dict[str, argparse.Action]:
    """The beginnings of later flags that stood for exactly one earlier flag."""
    found = {}
    for short in {flag[:length] for flag in later for length in range(len("--a"), len(flag))}:
        meant = [flags[flag] for flag in flags.keys() - later if flag.startswith(short)]
        if len(meant) == 1:
            found[short] = meant[0]
    return found
