"""What every command of an analysis takes: its files, its outputs, and fields with no flag."""

import argparse
import json
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import Any

from riada.cli.errors import CommandError
from riada.cli.flags import Subparsers, WithFlags, add_reading_flags, choice, with_parts

_FILES = (
    "files that `riada import` reads, with their list of stations if there is one; or a JSON "
    "request; - for standard input"
)


@contextmanager
def analysis_command(
    subparsers: Subparsers,
    name: str,
    kind: str,
    purpose: str,
    with_flags: WithFlags = lambda request, _: request,
    *,
    needs_files: bool = True,
) -> Iterator[argparse.ArgumentParser]:
    """The command of the analysis `kind`. Its own flags are added inside, and are listed first."""
    parser = subparsers.add_parser(
        name, help=purpose, description=f"{purpose[0].upper()}{purpose[1:]}."
    )
    parser.usage = f"%(prog)s {'FILE [FILE ...]' if needs_files else '[FILE ...]'} [options]"
    parser.add_argument("files", nargs="+" if needs_files else "*", metavar="FILE", help=_FILES)
    parser.add_argument(
        "--station", action="append", metavar="ID", help="which of the files' stations to use"
    )
    parser.add_argument(
        "--station-list", metavar="FILE", help="a list of stations that is not detected as one"
    )
    parser.add_argument(
        "--set",
        type=_setting,
        action="append",
        metavar="FIELD=VALUE",
        help="any field of the request, such as flows=[5000]; may be repeated",
    )
    yield parser
    add_output_flags(parser).add_argument(
        "--json", action="store_true", help="print the whole answer as JSON"
    )
    add_reading_flags(parser)
    parser.set_defaults(kind=kind, run=partial(_run, with_flags))


def _run(with_flags: WithFlags, options: argparse.Namespace) -> None:
    from riada.cli.analysing import analyse

    settings = options.set or []
    # Flags build on what is set, as --seed does on the method. A flag may replace a whole field,
    # so the parts of fields are set again.
    parts = [(path, value) for path, value in settings if path[1:]]

    def with_all(request: dict[str, Any], _: argparse.Namespace) -> dict[str, Any]:
        return _with_settings(with_flags(_with_settings(request, settings), options), parts)

    analyse(options, with_all)


def add_output_flags(parser: argparse.ArgumentParser) -> argparse._ArgumentGroup:
    group = parser.add_argument_group("output")
    group.add_argument(
        "--csv", metavar="FILE", type=Path, help="write the table as CSV; - for standard output"
    )
    group.add_argument("--report", metavar="FILE", type=Path, help="write a report, as .html")
    group.add_argument("--plot", metavar="FILE", type=Path, help="draw it, as .svg or .png")
    for flag, names, meaning in (
        ("--plot-kind", ("curve", "record", "covariate", "lmoments"), "which plot to draw"),
        ("--paper", ("auto", "gumbel", "normal"), "the plot's probability paper"),
        ("--scale", ("auto", "linear", "log"), "of the plot's flow axis"),
    ):
        group.add_argument(flag, type=choice, choices=names, help=meaning)
    return group


def add_models_flag(group: argparse._ActionsContainer, meaning: str) -> None:
    group.add_argument(
        "-m",
        "--model",
        dest="models",
        action="append",
        metavar="MODEL",
        help=f"may be repeated: {meaning}",
    )


def add_descriptors_flag(group: argparse._ActionsContainer) -> None:
    group.add_argument(
        "--descriptors",
        type=lambda text: [name.strip() for name in text.split(",")],
        metavar="NAMES",
        help="such as area_km2,latitude; by default those that all sites have",
    )


def named_numbers(text: str) -> dict[str, float]:
    try:
        pairs = (part.split("=") for part in text.split(","))
        return {name.strip(): float(number) for name, number in pairs}
    except ValueError:
        raise argparse.ArgumentTypeError(f"{text!r} is not NAME=NUMBER,NAME=NUMBER") from None


def models_given(options: argparse.Namespace) -> list[Any] | None:
    """A family's name, a method's, FAMILY:METHOD, or a JSON object."""
    models: list[Any] = []
    for text in options.models or []:
        if text.lstrip().startswith("{"):
            try:
                models.append(json.loads(text))
            except ValueError as error:
                raise CommandError(f"--model: this is not valid JSON: {error}.") from None
            continue
        for name in text.split(","):
            family, _, method = map(choice, name.partition(":"))
            models.append({"distribution": family, "method": method} if method else family)
    return models or None


def _setting(text: str) -> tuple[list[str], Any]:
    field, equals, value = text.partition("=")
    if not field or not equals:
        raise argparse.ArgumentTypeError(f"{text!r} is not FIELD=VALUE, such as optimizer=simplex")
    try:
        return field.split("."), json.loads(value)
    except ValueError as error:
        if value.lstrip().startswith(("{", "[")):
            raise argparse.ArgumentTypeError(f"{value!r} is not valid JSON: {error}") from None
        return field.split("."), value


def _with_settings(
    request: dict[str, Any], settings: list[tuple[list[str], Any]]
) -> dict[str, Any]:
    for path, value in settings:
        request = _with_value(request, path, value)
    return request


def _with_value(document: dict[str, Any], path: list[str], value: Any) -> dict[str, Any]:
    field, *deeper = path
    if not deeper:
        return document | {field: value}
    own = inner if isinstance(inner := document.get(field), dict) else {}
    return with_parts(document, field, _with_value(own, deeper, value))
