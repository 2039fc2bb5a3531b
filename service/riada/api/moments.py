"""The parameter that asks for what was shown at an earlier moment."""

from datetime import datetime
from typing import Annotated

from fastapi import Depends, Query

from riada.core.moments import as_of_in

AS_OF = "What was shown at this moment, or at the end of this day in UTC. By default now."


async def _as_of(as_of: Annotated[str | None, Query(description=AS_OF)] = None) -> datetime | None:
    return as_of_in(as_of)


AsOf = Annotated[datetime | None, Depends(_as_of)]
