import argparse
import json

from riada.cli.commands import Subparsers
from riada.cli.errors import CommandError


def register(subparsers: Subparsers) -> None:
    parser = subparsers.add_parser("run", help="run any analysis on a JSON request, with no server")
    parser.add_argument("kind", help="as for a job, such as comparison, regional_fit or simulation")
    parser.add_argument("file", help="the request, as the API takes it; - for standard input")
    parser.set_defaults(run=run)


def run(options: argparse.Namespace) -> None:
    from riada.cli.files import checked, content_of, json_of
    from riada.cli.progress_bar import progress_bar
    from riada.frequency.errors import AnalysisError
    from riada.python_values import InputError, analysis_named

    try:
        analysis = analysis_named(options.kind)
        request = checked(analysis.request, json_of(content_of(options.file)), options.file)
        with progress_bar("Running"):
            result = analysis.compute(request)
    except (AnalysisError, InputError) as error:
        raise CommandError(f"{error.field or options.file}: {error.message}") from None
    print(json.dumps(result.model_dump(mode="json")))
