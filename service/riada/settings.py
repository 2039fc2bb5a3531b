"""Settings, read from RIADA_* environment variables."""

from functools import cache

from pydantic import PositiveFloat, PositiveInt
from pydantic_settings import BaseSettings, SettingsConfigDict


class Settings(BaseSettings):
    model_config = SettingsConfigDict(env_prefix="RIADA_", frozen=True)

    database_url: str = "sqlite:///riada.db"
    #: Processes that run analyses; by default one a core, up to 8.
    pool_size: PositiveInt | None = None
    max_body_bytes: PositiveInt = 20_000_000


class Limits(BaseSettings):
    """The size of what one request may ask for."""

    model_config = SettingsConfigDict(env_prefix="RIADA_", frozen=True)

    max_observations: PositiveInt = 10_000
    max_periods: PositiveInt = 200
    max_period_years: PositiveInt = 1_000_000
    max_return_periods: PositiveInt = 200
    max_return_period: PositiveFloat = 1e7
    max_region_sites: PositiveInt = 1_000
    max_batch_sites: PositiveInt = 20_000
    max_replicates: PositiveInt = 100_000


@cache
def limits() -> Limits:
    return Limits()
