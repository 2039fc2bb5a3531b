import argparse
import gc
import signal

from riada.cli.commands import Subparsers
from riada.cli.errors import CommandError


def register(subparsers: Subparsers) -> None:
    parser = subparsers.add_parser("serve", help="run the HTTP service")
    parser.add_argument("--host", default="127.0.0.1", help="default: %(default)s")
    parser.add_argument("--port", type=int, default=8000, help="default: %(default)s")
    parser.add_argument(
        "--examples",
        action="store_true",
        help="store the Júcar, Turia and Segura, placed roughly at their towns",
    )
    parser.add_argument(
        "--no-worker", action="store_true", help="leave jobs to `riada worker` processes"
    )
    parser.add_argument(
        "--open-to-anyone",
        action="store_true",
        help="with no API keys, let anyone who can reach --host read, write and delete",
    )
    parser.set_defaults(run=run)


def run(options: argparse.Namespace) -> None:
    import uvicorn

    from riada.api.access import is_loopback
    from riada.api.app import create_app
    from riada.api.keys import Keys
    from riada.cli.ending import leave_stuck_threads
    from riada.cli.listening import Server
    from riada.cli.startup import local_caller, open_store, read_settings
    from riada.logs import configure_logging
    from riada.records.examples import example_stations

    settings = read_settings()
    if options.open_to_anyone:
        settings = settings.model_copy(update={"open_to_anyone": True})
    if not (settings.has_keys or settings.open_to_anyone or is_loopback(options.host)):
        raise CommandError(
            f"With no API keys, anyone who can reach {options.host or 'this machine'} could read, "
            "change and delete everything.",
            "Set RIADA_WRITE_KEYS or RIADA_OIDC_ISSUER, or add --open-to-anyone if that is what "
            "you want.",
        )
    if settings.require_approval and not (settings.oidc_issuer or Keys(settings).allow_approval):
        raise CommandError(
            "RIADA_REQUIRE_APPROVAL needs two callers: one to analyse, and another, with a write "
            "key, to approve.",
            "Give each a key, as in RIADA_WRITE_KEYS='analyst = KEY, reviewer = OTHER_KEY', or "
            "set RIADA_OIDC_ISSUER.",
        )
    if not 0 <= options.port <= 65_535:
        raise CommandError("--port must be from 0 to 65535.")
    configure_logging(settings)
    store = open_store(settings, must_write=options.examples or not options.no_worker)
    if options.examples:
        store.stations.add_missing(list(example_stations().values()), local_caller())
    store.close()
    config = uvicorn.Config(
        create_app(settings, with_worker=not options.no_worker),
        host=options.host,
        port=options.port,
        lifespan="on",
        ws="none",
        log_config=None,
        access_log=False,
        proxy_headers=False,
        server_header=False,
        # Longer than clients and proxies keep one, so that we never close it as they send.
        timeout_keep_alive=75,
        timeout_graceful_shutdown=round(settings.max_analysis_seconds) + 5,
    )
    server = Server(config, settings)
    # Uvicorn raises the signal again once it has drained. An orderly end has status 0.
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, lambda *_: setattr(server, "should_exit", True))
    gc.freeze()  # Collecting what was imported would stall every request now and then.
    server.run()
    if not server.started and not server.should_exit:
        raise CommandError("The service could not start. The log above has the cause.")
    leave_stuck_threads()
