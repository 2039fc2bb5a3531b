"""Which workers are alive."""

import time

from sqlalchemy import ColumnElement, Double, Engine, Select, cast, extract, func, literal, select

from riada.store.tables import heartbeats


def live_workers(engine: Engine) -> Select[tuple[str]]:
    return select(heartbeats.c.worker_id).where(heartbeats.c.expires >= _now(engine))


def _now(engine: Engine) -> ColumnElement[float]:
    """One clock for all workers, whose own may disagree. SQLite has only one machine."""
    if engine.dialect.name == "sqlite":
        return literal(time.time())
    return cast(extract("epoch", func.clock_timestamp()), Double)


class Heartbeats:
    def __init__(self, engine: Engine) -> None:
        self.engine = engine

    def beat(self, worker_id: str, seconds: float) -> None:
        """The worker counts as alive for `seconds` from now."""
        now = _now(self.engine)
        renewal = {"expires": now + seconds}
        with self.engine.begin() as connection:
            renew = heartbeats.update().where(heartbeats.c.worker_id == worker_id).values(renewal)
            if not connection.execute(renew).rowcount:
                connection.execute(heartbeats.delete().where(heartbeats.c.expires < now))
                connection.execute(heartbeats.insert().values(worker_id=worker_id, **renewal))

    def leave(self, worker_id: str) -> None:
        with self.engine.begin() as connection:
            connection.execute(heartbeats.delete().where(heartbeats.c.worker_id == worker_id))

    def alive(self) -> set[str]:
        with self.engine.connect() as connection:
            return set(connection.scalars(live_workers(self.engine)))
