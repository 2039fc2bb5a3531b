"""What `riada import` does."""

import argparse
import json
import sys
from collections.abc import Callable, Iterator
from contextlib import ExitStack, closing, contextmanager
from functools import cache, partial
from typing import Any

from sqlalchemy.exc import SQLAlchemyError
from tqdm import tqdm

from riada.analyses.definitions.fit import FIT
from riada.analyses.fitting.request import FitOptions, FitRequest
from riada.analyses.keys import cache_key
from riada.analyses.regional.request import RegionalFitRequest
from riada.analyses.schema import composed, listed
from riada.analyses.sources import read_stored
from riada.analyses.station import Station
from riada.application.files import listed_documents
from riada.cli.choosing import require_floods_for_flags
from riada.cli.errors import CommandError
from riada.cli.files import (
    checked,
    content_of,
    print_warnings,
    read_with,
    reading_of,
    specified_fits,
)
from riada.cli.flags import as_flags, flag_of, flagged, with_fitting_flags
from riada.cli.progress_bar import progress_bar
from riada.cli.publishing import fitted_apart, fitted_together, is_regional, region_request, told
from riada.cli.startup import open_store, read_settings
from riada.formats.read import (
    File,
    Imported,
    Listed,
    blaming,
    read_station_list,
)
from riada.formats.report import FileNotice
from riada.formats.stations.join import join
from riada.formats.together import MAXIMA_AND_PEAKS, read_apart
from riada.frequency.errors import AnalysisError
from riada.store.errors import AlreadyExistsError
from riada.store.imports import save_stations
from riada.store.publishing import publish
from riada.store.stations import station_row
from riada.store.store import Store
from riada.summaries.stations import record_in_brief


def import_files(options: argparse.Namespace) -> None:
    settings = read_settings()
    # With --json, standard output holds nothing else.
    say = partial(print, file=sys.stderr if options.json else sys.stdout)
    with ExitStack() as stack, _failures_told():
        files, lists = _read(options)
        opened = cache(lambda: stack.enter_context(closing(open_store(settings))))
        stations, warnings = _joined(files, lists, opened)
        fittings = _fittings(files, stations, options)
        region = _region(fittings, options)
        require_floods_for_flags(stations, options)
        _show(files, stations, warnings, options.json)
        if options.dry_run:
            return
        store, rows = opened(), [station_row(station) for station in stations]
        saved = save_stations(store.engine, rows, replace=options.replace, facts_only=not files)
        counts = ", ".join(f"{n:,} {what}" for what, n in saved._asdict().items() if n)
        say(f"Stations in {store.engine.url.database}: {counts}.")
        if options.publish:
            with progress_bar("Fitting"):
                source = fitted_together(store, region) if region else fitted_apart(store, fittings)
                publication = publish(store, source)
            say(*told(store, publication), sep="\n")
        elif with_fitting_flags({}, options) or options.fit:
            done = _fit_all(store, stations, fittings)
            say(f"Fitted {done:,} of {len(stations):,}.")
            if not done:
                raise CommandError("The stations are stored, but none could be fitted.")


@contextmanager
def _failures_told() -> Iterator[None]:
    try:
        yield
    except AlreadyExistsError as error:
        raise CommandError(as_flags(str(error))) from None
    except AnalysisError as error:
        raise CommandError(as_flags(error.message)) from None
    except SQLAlchemyError as error:
        raise CommandError(f"The database failed: {getattr(error, 'orig', error)}") from None


def _read(options: argparse.Namespace) -> tuple[dict[str, Imported], dict[str, Listed]]:
    if not options.files and not options.station_list:
        raise CommandError("Give a file of records, or a list of stations.")
    records, lists = read_with(read_apart, {n: content_of(n) for n in options.files}, options)
    if options.station_list:
        with blaming(file := File(options.station_list, content_of(options.station_list))):
            lists.append((file, read_station_list(file.content, reading_of(options))))
    return {f.name or "-": own for f, own in records}, {f.name or "-": own for f, own in lists}


def _joined(
    files: dict[str, Imported], lists: dict[str, Listed], opened: Callable[[], Store]
) -> tuple[list[Station], dict[str, list[FileNotice]]]:
    """With each file's warnings. Lists that come alone are of the stored stations."""
    stations = _distinct(files)
    if not files:
        documents = (own for found in lists.values() for own in listed_documents(opened(), found))
        stations = [read_stored(Station, document, "") for document in dict.fromkeys(documents)]
    warnings = {name: imported.warnings for name, imported in files.items()}
    for name, found in lists.items():
        with blaming(File(name, b"")):
            stations, warnings[name] = join(stations, found.station_list, stored=not files)
    return stations, warnings


def _fittings(
    files: dict[str, Imported], stations: list[Station], options: argparse.Namespace
) -> dict[str, dict[str, Any]]:
    specified = {i: own for f in files.values() for i, own in specified_fits(f, options).items()}
    usual = with_fitting_flags({}, options)
    own = {name: with_fitting_flags(given, options) for name, given in specified.items()}
    return {station.id: own.get(station.id, usual) for station in stations}


def _region(
    fittings: dict[str, dict[str, Any]], options: argparse.Namespace
) -> RegionalFitRequest | None:
    """None if each station is fitted alone. Bad flags are refused before anything is stored."""
    if is_regional(fitting := with_fitting_flags(flagged(options, "descriptors"), options)):
        if not options.publish:
            raise CommandError(f"--method {options.method} fits a region, so add --publish.")
        if apart := [*map(flag_of, flagged(options, "peaks_threshold", "by_population"))]:
            raise CommandError(f"A region pools annual maxima, so leave out {listed(apart)}.")
        return region_request(fitting, [*fittings])
    if options.descriptors:
        raise CommandError("--descriptors goes with a region: add --publish --method hierarchical.")
    for own in {json.dumps(own): own for own in fittings.values()}.values():
        checked(FitOptions, own, "options")
    return None


def _distinct(files: dict[str, Imported]) -> list[Station]:
    found: dict[str, tuple[str, Station]] = {}
    for name, imported in files.items():
        for station in imported.stations:
            source, first = found.setdefault(composed(station.id), (name, station))
            if first is not station and first != station.model_copy(update={"id": first.id}):
                both = bool(first.record.peaks) != bool(station.record.peaks)
                raise CommandError(
                    f"{source} and {name} both hold a station {station.id!r}, with other data. "
                    + f"{MAXIMA_AND_PEAKS} " * both
                    + "Import them one at a time, with --station-id."
                )
    return [station for _, station in found.values()]


def _show(
    files: dict[str, Imported],
    stations: list[Station],
    warnings: dict[str, list[FileNotice]],
    as_json: bool,
) -> None:
    if as_json:
        notices = [own.model_dump() | {"file": name} for name in warnings for own in warnings[name]]
        shown = {"stations": [s.model_dump() for s in stations], "warnings": notices}
        fits = [fit.model_dump(exclude_unset=True) for own in files.values() for fit in own.fits]
        print(json.dumps(shown | ({"fits": fits} if fits else {})))
        return
    print("".join(map(_line_of, stations)), end="")
    for name, own in warnings.items():
        print_warnings(name, own)


def _line_of(station: Station) -> str:
    unplaced = ["no coordinates"] * (station.longitude is None)
    return f"{station.id}: {', '.join(record_in_brief(station) + unplaced)}\n"


def _fit_all(store: Store, stations: list[Station], fittings: dict[str, dict[str, Any]]) -> int:
    """As POST /v1/fits would. A station that cannot be fitted does not stop the others."""
    done = 0
    for station in tqdm(stations, unit="fit", leave=False, disable=None):
        fitting = fittings[station.id]
        station = station.model_copy(update={"id": store.stations.stored_id(station.id)})
        request = FitRequest.model_validate(fitting | {"station_id": station.id})
        request = request.with_station(station)
        key = cache_key(request)
        if (document := store.fits.reuse(key, request)) is None:
            try:
                document = FIT.document(request, key)
            except AnalysisError as error:
                tqdm.write(f"{station.id}: not fitted: {as_flags(str(error))}", sys.stderr)
                continue
            store.fits.add(key, request, document)
        if codes := dict.fromkeys(notice["code"] for notice in json.loads(document)["warnings"]):
            tqdm.write(f"{station.id}: the fit warns of {', '.join(codes)}", sys.stderr)
        done += 1
    return done
