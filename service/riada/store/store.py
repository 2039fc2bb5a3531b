"""The store as a whole."""

from riada.store.database import connect
from riada.store.fits import Fits, RegionalFits
from riada.store.heartbeats import Heartbeats
from riada.store.jobs import Jobs
from riada.store.migrating import migrate
from riada.store.stations import Stations


class Store:
    """Opening it migrates it."""

    def __init__(self, url: str) -> None:
        self.engine = connect(url)
        migrate(self.engine)
        self.stations = Stations(self.engine)
        self.fits = Fits(self.engine)
        self.regional_fits = RegionalFits(self.engine)
        self.jobs = Jobs(self.engine)
        self.heartbeats = Heartbeats(self.engine)

    def close(self) -> None:
        self.engine.dispose()
