import argparse
import json
import sys
from pathlib import Path
from typing import Any

from riada.cli.commands import Subparsers
from riada.cli.errors import CommandError


def register(subparsers: Subparsers) -> None:
    parser = subparsers.add_parser("fit", help="fit one record, with no server")
    parser.add_argument("file", help="a JSON request as for POST /v1/fits; - for standard input")
    parser.add_argument("--json", action="store_true", help="print the whole answer as JSON")
    parser.set_defaults(run=run)


def run(options: argparse.Namespace) -> None:
    from pydantic import ValidationError

    from riada.analyses.faults import fault_of, faults_of
    from riada.analyses.fitting.fit import fit
    from riada.analyses.fitting.request import FitRequest
    from riada.cli.fit_table import fit_table
    from riada.frequency.errors import AnalysisError

    document = _read(options.file)
    try:
        result = fit(FitRequest.model_validate(document))
    except ValidationError as error:
        faults = faults_of(error.errors(), document)
    except AnalysisError as error:
        faults = [fault_of(error)]
    else:
        print(json.dumps(result.model_dump(mode="json")) if options.json else fit_table(result))
        return
    raise CommandError(*(f"{fault.field or options.file}: {fault.message}" for fault in faults))


def _read(name: str) -> Any:
    try:
        content = sys.stdin.buffer.read() if name == "-" else Path(name).read_bytes()
    except OSError as error:
        raise CommandError(f"{name}: {error.strerror}.") from None
    try:
        return json.loads(content)
    except (ValueError, RecursionError) as error:
        raise CommandError(f"{name} is not valid JSON: {error}.") from None
