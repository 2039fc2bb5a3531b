"""What every command of an analysis does, between its files and its outputs."""

import argparse
import re
from collections.abc import Mapping
from typing import Any

from pydantic import ValidationError

from riada.analyses.base import Analysis, Result
from riada.analyses.batch.result import Batch
from riada.analyses.fit.definition import FIT
from riada.analyses.fit.result import Fit
from riada.analyses.gains.request import GainsRequest
from riada.analyses.registry import ANALYSES
from riada.cli.errors import CommandError
from riada.cli.files import checked, print_warnings, refuse_idle_flags
from riada.cli.flags import WithFlags, as_flags, flagged
from riada.cli.inputs import Inputs, contents_of, is_request, json_in, read_inputs
from riada.cli.output import deliver, require_outputs
from riada.cli.progress_bar import progress_bar
from riada.core.errors import AnalysisError
from riada.core.faults import Fault, fault_of, faults_of
from riada.core.notices import Notice
from riada.core.schema import Schema
from riada.core.titles import FLAGS
from riada.formats.findings import NOT_AS_SPECIFIED, beyond_cautions, in_brief, with_findings
from riada.formats.report import FileNotice
from riada.formats.source import Content
from riada.formats.together import specified_options
from riada.python_values.records import area_of, place_of
from riada.python_values.requests import takes_area
from riada.records.sources import Lookup, lookup_in
from riada.records.station import Station
from riada.settings import limits
from riada.views.shared.caption import Caption

_TITLES = {"fit": "Fitting", "batch": "Fitting", "hindcast": "Hindcast"}
_THE_FIT = "the fit"


def analyse(options: argparse.Namespace, with_flags: WithFlags) -> None:
    analysis = ANALYSES[options.kind]
    beside = filter(None, [options.peaks, options.station_list])
    require_outputs(analysis, options, [*options.files, *beside])
    contents = contents_of(options)
    if issubclass(analysis.request, GainsRequest):
        result, inputs = _scenario(analysis, contents, options, with_flags)
    else:
        inputs = read_inputs(analysis, contents, options, with_flags)
        result = _of_inputs(analysis, inputs, options, with_flags)
    deliver(result, options, _caption(inputs))
    if isinstance(result, Batch) and result.failed_sites == len(result.results):
        raise CommandError("No station could be fitted.")


def computed(
    analysis: Analysis[Any, Result],
    document: Any,
    source: str,
    options: argparse.Namespace | None = None,
    lookup: Lookup | None = None,
    origins: Mapping[str, str] | None = None,
) -> Result:
    """A fault names its flag among `options`, or else its field, or else the `source`.

    `origins` names the file or the station that a field was read from.
    """
    try:
        request = analysis.request.model_validate(document, context=limits())
        with progress_bar(_TITLES.get(analysis.name, "Running")):
            return analysis.compute(analysis.filled(request, lookup) if lookup else request)
    except ValidationError as error:
        faults = faults_of(error.errors(), document)
    except AnalysisError as error:
        faults = [fault_of(error)]
    raise CommandError(
        *(_line(fault, document, source, options, origins or {}) for fault in faults)
    )


def _line(
    fault: Fault,
    document: Any,
    source: str,
    options: argparse.Namespace | None,
    origins: Mapping[str, str],
) -> str:
    where, top = fault.field or source, fault.field.partition(".")[0]
    if top == "fit_id" and document.get(top) == _THE_FIT:
        return f"{source}: {fault.message}"
    if fault.code == "station_not_found" and options:
        return f"{where}: A station_id needs its record. Give the file of that station too."
    flag = FLAGS.get(fault.field)
    if top in origins and not flag:
        where = origins[top]
    elif options and top in options and (getattr(options, top) or top not in document):
        where = flag or FLAGS.get(top) or f"--{top.replace('_', '-')}"
    elif options and flag:
        where = flag
    elif (site := re.match(r"sites\.(\d+)\.", where)) and isinstance(document.get("sites"), list):
        own = document["sites"][int(site[1])]
        where += f" ({own['id']})" if isinstance(own, dict) and own.get("id") else ""
    return f"{where}: {as_flags(fault.message) if options else fault.message}"


def _of_inputs(
    analysis: Analysis[Any, Result],
    inputs: Inputs,
    options: argparse.Namespace,
    with_flags: WithFlags,
) -> Result:
    request, imported = with_flags(inputs.request, options), inputs.imported
    if imported is None:
        return computed(analysis, request, inputs.source, options)
    specified = specified_options(imported, request)
    own = specified.get(imported.stations[0].id) if analysis is FIT else None
    findings = beyond_cautions(imported, as_specified=bool(own and "regional_skew" not in request))
    if own:
        request = with_flags(own | inputs.request, options)
    elif specified and analysis.result is Batch:
        findings.append(NOT_AS_SPECIFIED)
    if takes_area(analysis.name, request):
        request = area_of(imported.stations[0]) | request
    try:
        origins = _origins(inputs, imported.stations, options)
        result = computed(analysis, request, inputs.source, options, origins=origins)
    except CommandError:
        used = {None, *(station.id for station in imported.stations)}
        print_warnings(
            inputs.source, in_brief(w for w in imported.warnings if w.station_id in used)
        )
        raise
    return _in_flags(with_findings(result, findings))


def _origins(
    inputs: Inputs, stations: list[Station], options: argparse.Namespace
) -> dict[str, str]:
    """A path such as record.peaks means nothing in a file, unless --set wrote that field."""
    origins = dict.fromkeys(("record", "durations"), inputs.source)
    if options.kind == "extension":
        origins = {"record": f"station {stations[0].id}", "index": f"neighbour {stations[1].id}"}
    written = {path[0] for path, _ in options.set or []}
    return {field: name for field, name in origins.items() if field not in written}


def _in_flags(result: Result) -> Result:
    """Its warnings name --min-coverage where a file's name min_coverage=."""
    if isinstance(result, Batch):
        return result
    notices = [Notice(code=w.code, message=as_flags(w.message)) for w in dict(result)["warnings"]]
    return result.model_copy(update={"warnings": notices})


def _scenario(
    analysis: Analysis[Any, Any],
    contents: dict[str, Content],
    options: argparse.Namespace,
    with_flags: WithFlags,
) -> tuple[Schema, Inputs]:
    """The river is as the flags or a request state it, or is that of a fit, or of a record."""
    inputs = Inputs(next(iter(contents), "options"))
    only = json_in(contents[inputs.source]) if len(contents) == 1 else {}
    if not contents or is_request(analysis, only):
        refuse_idle_flags(inputs.source, options)
        return computed(analysis, with_flags(only, options), inputs.source, options), inputs
    if any(path == ["distribution"] for path, _ in options.set or []):
        raise CommandError("Name the family to fit with -d, and not with --set.")
    if options.parameters:
        raise CommandError(f"--parameters stand for a river, so leave out {inputs.source}.")
    if "record_summary" in only and "parameters" in only and not options.distribution:
        refuse_idle_flags(inputs.source, options)
        fit = checked(Fit, only, inputs.source)
    else:
        inputs = read_inputs(FIT, contents, options, _with_family)
        fit = _of_inputs(FIT, inputs, options, _with_family)
    gauged = {"systematic_years": fit.record_summary.systematic_years, "fit_id": _THE_FIT}
    request = {k: v for k, v in with_flags(gauged, options).items() if k != "distribution"}
    held = lookup_in({"fits": {_THE_FIT: fit.model_dump(mode="json")}})
    result = computed(analysis, request, inputs.source, options, held)
    return with_findings(result, [FileNotice(**own.model_dump()) for own in fit.warnings]), inputs


def _with_family(request: dict[str, Any], options: argparse.Namespace) -> dict[str, Any]:
    request = request | flagged(options, "distribution") | {"interval": "none"}
    if request.get("distribution", "average") == "average":
        raise CommandError("Name the one family to fit to the record, such as -d gev.")
    return request


def _caption(inputs: Inputs) -> Caption:
    """A result of one record has no `station_id`, and so looks for its place under ""."""
    stations = inputs.imported.stations if inputs.imported else []
    alone = stations and "sites" not in inputs.request
    return Caption(places={"": place_of(stations[0])} if alone else {})
