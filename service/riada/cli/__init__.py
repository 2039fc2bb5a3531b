"""The `riada` command."""

import argparse
import io
import sys
from collections.abc import Sequence
from importlib import import_module
from pkgutil import iter_modules

import riada
from riada.cli import commands
from riada.cli.errors import CommandError


def main(arguments: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(prog="riada", description=riada.__doc__)
    parser.add_argument("--version", action="version", version=f"riada {riada.__version__}")
    subparsers = parser.add_subparsers(required=True, metavar="COMMAND")
    for module in iter_modules(commands.__path__):
        import_module(f"{commands.__name__}.{module.name}").register(subparsers)
    options = parser.parse_args(arguments)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # A console may lack "é".
    try:
        options.run(options)
    except CommandError as error:
        for line in error.args:
            print(f"riada: {line}", file=sys.stderr)
        return 1
    return 0
