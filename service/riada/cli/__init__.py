"""The `riada` command."""

import argparse
import io
import os
import sys
from collections.abc import Sequence
from importlib import import_module
from pkgutil import iter_modules

import riada
from riada import analyses
from riada.cli import commands
from riada.cli.analysis_flags import analysis_command
from riada.cli.errors import CommandError
from riada.cli.flags import with_periods_joined
from riada.core.wording import spoken

# As a shell reports a process that these signals end.
_INTERRUPTED, _PIPE_CLOSED = 130, 141


def main(arguments: Sequence[str] | None = None) -> int:
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # A console may lack "é".
    options = _options(sys.argv[1:] if arguments is None else arguments)
    try:
        options.run(options)
        sys.stdout.flush()
    except CommandError as error:
        for line in error.args:
            print("riada:", spoken(line, "command"), file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        return _INTERRUPTED
    except BrokenPipeError:  # As after `| head`. Python would flush again as it ends.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return _PIPE_CLOSED
    return 0


def _options(arguments: Sequence[str]) -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="riada", description=riada.__doc__)
    parser.add_argument("--version", action="version", version=f"riada {riada.__version__}")
    subparsers = parser.add_subparsers(required=True, metavar="COMMAND")
    for module in iter_modules(commands.__path__):
        import_module(f"{commands.__name__}.{module.name}").register(subparsers)
    # An analysis needs no module there: it has its files, --set and the outputs.
    taken = {command.get_default("kind") for command in subparsers.choices.values()}
    for kind in (name for name in analyses.NAMES if name not in taken):
        purpose = (import_module(f"{analyses.__name__}.{kind}").__doc__ or kind).rstrip(".")
        with analysis_command(subparsers, kind.replace("_", "-"), kind, purpose):
            pass
    options, rest = parser.parse_known_args(with_periods_joined(arguments))
    # argparse takes only the files that stand together, and flags may come between them.
    if rest and "files" in options and not any(own.startswith("-") for own in rest):
        options.files = [*options.files, *rest]
    elif rest:
        parser.error(f"unrecognized arguments: {' '.join(rest)}")
    return options
