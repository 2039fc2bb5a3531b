import argparse
import json
from pathlib import Path

from riada.cli.commands import Subparsers
from riada.cli.errors import CommandError
from riada.cli.flags import add_reading_flags, add_return_periods_flag, given, periods_given


def register(subparsers: Subparsers) -> None:
    parser = subparsers.add_parser(
        "hindcast", help="score models on years of your stations that they have not seen"
    )
    parser.add_argument(
        "file", help="a file of stations that `riada import` reads; - for standard input"
    )
    parser.add_argument(
        "-m",
        "--model",
        action="append",
        metavar="MODEL",
        help="may be repeated: gev, lp3:ema, recommended, hierarchical, or a JSON object of "
        "options; default: lp3:ema, gev:lmoments, recommended and hierarchical",
    )
    add_return_periods_flag(parser)
    parser.add_argument("--folds", type=int, help="default: 3")
    parser.add_argument("--min-training-years", type=int, metavar="N", help="default: 12")
    parser.add_argument("--json", action="store_true", help="print the whole answer as JSON")
    parser.add_argument("--plot", metavar="FILE", type=Path, help="draw it, as .svg or .png")
    add_reading_flags(parser)
    parser.set_defaults(run=run)


def run(options: argparse.Namespace) -> None:
    from riada.analyses.definitions.hindcast import HINDCAST
    from riada.cli.files import checked, content_of, print_warnings, stations_in, write_plot
    from riada.cli.hindcast_table import hindcast_table
    from riada.cli.progress_bar import progress_bar
    from riada.frequency.errors import AnalysisError
    from riada.plots.files import format_of, hindcast_plot
    from riada.python_values import site_documents

    imported = stations_in(options.file, content_of(options.file), options)
    print_warnings(options.file, imported.warnings)
    asked = given(
        sites=site_documents(imported.stations),
        models=options.model and [_model(text) for text in options.model],
        return_periods=periods_given(options),
        folds=options.folds,
        min_training_years=options.min_training_years,
    )
    request = checked(HINDCAST.request, asked, options.file)
    try:
        format = options.plot and format_of(options.plot)  # Before the long part.
        with progress_bar("Hindcast"):
            result = HINDCAST.compute(request)
    except AnalysisError as error:
        raise CommandError(f"{error.field or options.file}: {error.message}") from None
    print(json.dumps(result.model_dump(mode="json")) if options.json else hindcast_table(result))
    if format:
        write_plot(options.plot, lambda: hindcast_plot(result, format))


def _model(text: str) -> object:
    try:
        return json.loads(text) if text.lstrip().startswith("{") else text
    except ValueError as error:
        raise CommandError(f"--model: this is not valid JSON: {error}.") from None
