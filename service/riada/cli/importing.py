"""What `riada import` does."""

import argparse
import json
import sys
from collections import Counter
from collections.abc import Callable, Container, Iterator
from contextlib import ExitStack, closing
from functools import cache, partial
from typing import Any

from tqdm import tqdm

from riada.analyses.fit.definition import FIT
from riada.analyses.fit.request import FitOptions, FitRequest
from riada.analyses.regional_fit.request import RegionalFitRequest
from riada.application.files import listed_documents
from riada.application.publishing import source_of
from riada.application.saving import Saving, sent_of
from riada.callers import Caller
from riada.cli.choosing import require_floods_for_flags
from riada.cli.errors import CommandError
from riada.cli.files import (
    checked,
    content_of,
    print_warnings,
    read_with,
    reading_of,
    tell_understood,
)
from riada.cli.flags import flagged, with_fitting_flags
from riada.cli.publishing import apart, fitted_here, is_regional, region_request, together, told
from riada.cli.startup import failures_told, local_caller, open_store, read_settings
from riada.core.errors import AnalysisError
from riada.core.keys import cache_key
from riada.core.phrases import listed
from riada.core.schema import composed
from riada.core.titles import flag_of
from riada.core.wording import spoken
from riada.formats.mapping import shared
from riada.formats.read import (
    File,
    Imported,
    Listed,
    blaming,
    read_station_list,
)
from riada.formats.report import FileNotice
from riada.formats.stations.join import join
from riada.formats.stations.merge import MergeOptions
from riada.formats.together import MAXIMA_AND_PEAKS, read_apart, specified_options
from riada.records.differences import StationChange
from riada.records.sources import read_stored
from riada.records.station import Station
from riada.settings import limits
from riada.store.database import is_absent
from riada.store.publishing import publish
from riada.store.store import Store
from riada.views.stations import record_in_brief

_OUTCOMES = ("created", "changed", "unchanged", "refused")


def import_files(options: argparse.Namespace) -> None:
    settings = read_settings()
    # With --json, standard output holds nothing else.
    say = partial(print, file=sys.stderr if options.json else sys.stdout)
    with ExitStack() as stack, failures_told():
        files, lists = _read(options)
        opened = cache(lambda: stack.enter_context(closing(open_store(settings))))
        stations, listed_on, warnings = _joined(files, lists, opened)
        fittings = _fittings(files, stations, options)
        region = _region(fittings, options)
        require_floods_for_flags(stations, options)
        if options.dry_run and is_absent(settings.database_url):
            _show(files, stations, warnings, options.json)
            return
        store, caller = opened(), local_caller()
        sent = sent_of(stations, listed_on, (fit for own in files.values() for fit in own.fits))
        saving = Saving(store, sent, MergeOptions.model_validate(options, from_attributes=True))
        known = {
            own.id for own, change in zip(stations, saving.changes, strict=True) if change.etag
        }
        _show(files, stations, warnings, options.json, known)
        if not options.dry_run:
            saving.save(caller)
        say(*_changes_told(saving.changes, store, options.dry_run), sep="\n")
        if options.dry_run:
            saving.require_none_refused()
        elif options.publish:
            usual = with_fitting_flags({}, options)
            order = together(region) if region else apart(store, usual, fittings)
            identifier = fitted_here(store, order, caller)
            if store.require_approval:
                say(
                    f"Fitted, but a second person must approve it first: riada approve {identifier}"
                )
            else:
                say(*told(store, publish(store, source_of(store, identifier), caller)), sep="\n")
        elif with_fitting_flags({}, options) or options.fit:
            done = _fit_all(store, fittings, caller)
            say(f"Fitted {done:,} of {len(stations):,}.")
            if not done:
                raise CommandError("The stations are stored, but none could be fitted.")


def _changes_told(changes: list[StationChange], store: Store, dry_run: bool) -> Iterator[str]:
    for own in changes:
        if own.outcome in ("changed", "refused") or own.kept or own.like:
            yield f"{own.station_id}: {_summary(own)}"
    counts = Counter[str](own.outcome for own in changes)
    told = ", ".join(f"{counts[own]:,} {own}" for own in _OUTCOMES if counts[own])
    yield f"Stations in {store.engine.url.database}{' would be' * dry_run}: {told}."


def _summary(change: StationChange) -> str:
    """Where the records cannot be merged, the refusal is all there is to tell."""
    error = change.error
    return (
        spoken(error.text, "command")
        if error and error.message == change.summary
        else change.summary
    )


def _read(options: argparse.Namespace) -> tuple[dict[str, Imported], dict[str, Listed]]:
    if not options.files and not options.station_list:
        raise CommandError("Give a file of records, or a list of stations.")
    records, lists = read_with(read_apart, {n: content_of(n) for n in options.files}, options)
    tell_understood([imported for _, imported in records], options)
    if options.station_list:
        with blaming(file := File(options.station_list, content_of(options.station_list))):
            lists.append((file, read_station_list(file.content, reading_of(options))))
    return {f.name or "-": own for f, own in records}, {f.name or "-": own for f, own in lists}


def _joined(
    files: dict[str, Imported], lists: dict[str, Listed], opened: Callable[[], Store]
) -> tuple[list[Station], list[str], dict[str, list[FileNotice]]]:
    """Lists that come alone are of stored stations, whose documents follow. Then the warnings."""
    stations, listed_on = _distinct(files), list[str]()
    if not files:
        documents = (own for found in lists.values() for own in listed_documents(opened(), found))
        listed_on = [*dict.fromkeys(documents)]
        stations = [read_stored(Station, document, "") for document in listed_on]
    warnings = {name: imported.warnings for name, imported in files.items()}
    for name, found in lists.items():
        with blaming(File(name, b"")):
            stations, warnings[name] = join(stations, found.station_list, stored=not files)
    return stations, listed_on, warnings


def _fittings(
    files: dict[str, Imported], stations: list[Station], options: argparse.Namespace
) -> dict[str, dict[str, Any]]:
    usual = with_fitting_flags({}, options)
    specified = {i: own for f in files.values() for i, own in specified_options(f, usual).items()}
    own = {name: with_fitting_flags(given, options) for name, given in specified.items()}
    return {station.id: own.get(station.id, usual) for station in stations}


def _region(
    fittings: dict[str, dict[str, Any]], options: argparse.Namespace
) -> RegionalFitRequest | None:
    """None if each station is fitted alone. Bad flags are refused before anything is stored."""
    if is_regional(fitting := with_fitting_flags({}, options)):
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
    stored: Container[str] = (),
) -> None:
    if as_json:
        notices = [own.model_dump() | {"file": name} for name in warnings for own in warnings[name]]
        shown: dict[str, Any] = {
            "stations": [s.model_dump() for s in stations],
            "warnings": notices,
        }
        shown |= {"mapping": shared([own.mapping for own in files.values()])}
        fits = [fit.model_dump(exclude_unset=True) for own in files.values() for fit in own.fits]
        print(json.dumps(shown | ({"fits": fits} if fits else {})))
        return
    print("".join(_line_of(own, own.id in stored) for own in stations), end="")
    for name, own in warnings.items():
        print_warnings(name, own)


def _line_of(station: Station, is_stored: bool) -> str:
    unplaced = ["no coordinates"] * (station.longitude is None and not is_stored)
    return f"{station.id}: {', '.join(record_in_brief(station) + unplaced)}\n"


def _fit_all(store: Store, fittings: dict[str, dict[str, Any]], caller: Caller) -> int:
    """As POST /v1/fits would. A station that cannot be fitted does not stop the others."""
    done = 0
    for identifier, fitting in tqdm(fittings.items(), unit="fit", leave=False, disable=None):
        # As it is stored: the file may have had only its last year.
        document = store.stations.document(store.stations.stored_id(identifier))
        station = read_stored(Station, document, "")
        request = FitRequest.model_validate(fitting | {"station_id": station.id}, context=limits())
        request = request.with_station(station)
        key = cache_key(request)
        if (fit := store.fits.reuse(key, request, caller)) is None:
            try:
                fit = FIT.document(request, key)
            except AnalysisError as error:
                tqdm.write(
                    f"{station.id}: not fitted: {spoken(error.message, 'command')}", sys.stderr
                )
                continue
            store.fits.add(key, request, fit, caller)
        if codes := dict.fromkeys(notice["code"] for notice in json.loads(fit)["warnings"]):
            tqdm.write(f"{station.id}: the fit warns of {', '.join(codes)}", sys.stderr)
        done += 1
    return done
