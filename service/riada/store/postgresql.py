"""Connections to PostgreSQL that never wait without end, and know an outage by any of its names."""

import threading
import time
from collections.abc import Callable
from functools import partial
from typing import Any, TypeVar

import psycopg
from psycopg.abc import PQGen
from sqlalchemy import URL, Engine, ExceptionContext, create_engine, event, exc

T = TypeVar("T")

# The server is read-only, ended a transaction for being idle or long, or cancelled a statement.
_PASSING_STATES = {"25006", "25P03", "25P04", "57014"}
_PROBE_SECONDS = 0.5


def connect(url: URL, seconds: float, connections: int) -> Engine:
    kept = min(connections, 5)
    engine = create_engine(
        url,
        pool_size=kept,
        max_overflow=connections - kept,
        pool_timeout=seconds / 2,
        pool_pre_ping=True,
        hide_parameters=True,
    )
    event.listen(engine, "do_connect", _Breaker(seconds).connect)
    event.listen(engine, "handle_error", _as_outage)
    return engine


def _as_outage(context: ExceptionContext) -> exc.OperationalError | None:
    error = context.original_exception
    if context.is_pre_ping or not isinstance(error, psycopg.Error):
        return None
    if not (context.is_disconnect or error.sqlstate in _PASSING_STATES):
        return None
    # A session stays read-only for its life, so only a new one can find the server writable. DBOS
    # too takes a lost connection for an outage, where it would take these errors for a job's end.
    context.is_disconnect = True
    return exc.OperationalError(context.statement, None, error, connection_invalidated=True)


class _SilenceError(psycopg.OperationalError):
    """A frozen server, or a proxy before a dead one, keeps TCP alive, so no keepalive sees it."""


class _Connection(psycopg.Connection[Any]):
    seconds: float
    on_silence: Callable[[], None]

    def wait(self, gen: PQGen[T], *arguments: Any, **options: Any) -> T:
        """psycopg makes every exchange with the server through this."""
        try:
            return super().wait(self._until_silent(gen), *arguments, **options)
        except _SilenceError:
            self.on_silence()
            self.close()
            raise

    def _until_silent(self, exchange: PQGen[T]) -> PQGen[T]:
        """Time runs from the last sign of life, so a long transfer is not cut short."""
        try:
            awaited, heard = next(exchange), time.monotonic()
            while True:
                if ready := (yield awaited):
                    heard = time.monotonic()
                elif time.monotonic() - heard > self.seconds:
                    raise _SilenceError(f"The database was silent for {self.seconds:g} s.")
                awaited = exchange.send(ready)
        except StopIteration as end:
            result: T = end.value
            return result


class _Breaker:
    """While the server is silent, one thread waits for it and all others fail at once.

    Otherwise requests would queue for threads, each of which waits its full time.
    """

    def __init__(self, seconds: float) -> None:
        self._seconds = seconds
        self._tripped = threading.Lock()

    def connect(
        self, _: Any, __: Any, arguments: list[Any], options: dict[str, Any]
    ) -> _Connection:
        if self._tripped.locked():
            raise _SilenceError("The database is still silent.")
        return self._open(partial(_Connection.connect, *arguments, **options))

    def _open(self, dial: Callable[[], _Connection]) -> _Connection:
        try:
            connection = dial()
        except psycopg.errors.ConnectionTimeout:
            self._trip(dial)
            raise
        connection.seconds, connection.on_silence = self._seconds, partial(self._trip, dial)
        # The server gives up on a lock before we give up on the server. The second setting frees
        # the locks of a process that is frozen, or a machine that dies, in mid-transaction.
        busy, idle = (round(1000 * s) for s in (0.8 * self._seconds, min(3 * self._seconds, 30)))
        connection.execute(
            f"SET statement_timeout = {busy}; SET idle_in_transaction_session_timeout = {idle}"
        )
        connection.commit()
        return connection

    def _trip(self, dial: Callable[[], _Connection]) -> None:
        if self._tripped.acquire(blocking=False):
            threading.Thread(target=self._probe, args=[dial], name="probe", daemon=True).start()

    def _probe(self, dial: Callable[[], _Connection]) -> None:
        try:
            while self._is_silent(dial):
                pass
        finally:
            self._tripped.release()

    def _is_silent(self, dial: Callable[[], _Connection]) -> bool:
        time.sleep(_PROBE_SECONDS)
        try:
            self._open(dial).close()
        except psycopg.Error as error:  # A refusal is prompt, so each caller may meet it.
            return isinstance(error, _SilenceError | psycopg.errors.ConnectionTimeout)
        return False
