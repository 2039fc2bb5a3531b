import argparse

from riada.cli.analysis_flags import add_output_flags
from riada.cli.commands import Subparsers
from riada.cli.errors import CommandError


def register(subparsers: Subparsers) -> None:
    parser = subparsers.add_parser("run", help="run any analysis on a JSON request, and print JSON")
    parser.add_argument("kind", help="as for a job, such as comparison, regional_fit or simulation")
    parser.add_argument("file", help="the request, as the API takes it; - for standard input")
    shown = add_output_flags(parser).add_mutually_exclusive_group()
    shown.add_argument("--json", action="store_true", help="print the whole answer: the default")
    shown.add_argument("--table", action="store_true", help="print a table in its place")
    parser.set_defaults(run=run)


def run(options: argparse.Namespace) -> None:
    from riada.cli.analysing import computed
    from riada.cli.files import content_of, json_of
    from riada.cli.output import deliver, require_outputs
    from riada.core.errors import AnalysisError
    from riada.python_values.plain import InputError
    from riada.python_values.requests import Asked, analysis_named
    from riada.views.shared.caption import Caption

    try:
        analysis = analysis_named(options.kind)
        require_outputs(analysis, options, [options.file])
        request = json_of(content_of(options.file))
    except (AnalysisError, InputError) as error:
        raise CommandError(f"{error.field or options.file}: {error.message}") from None
    result = computed(analysis, Asked(request, []), options.file)
    deliver(result, options, Caption(), as_json=not options.table)
