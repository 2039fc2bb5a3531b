"""What an analysis states once. Routes, jobs, commands, Python and the client take it from here."""

import json
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import Any, Generic, NamedTuple, TypeVar

from riada.core.errors import AnalysisError
from riada.core.keys import cache_key
from riada.core.schema import Schema
from riada.records.sources import Collection, Lookup, lookup_in, with_records

Request = TypeVar("Request", bound=Schema)
Result = TypeVar("Result", bound=Schema)

#: Work is counted in floods fitted by one start of a two-parameter family.
DIRECT_WORK = 30_000_000


class Plan(NamedTuple):
    """A stage of a job: what all its parts share, and the input of each.

    They bring the job's progress from `start` to `reach`. Below 1, `Analysis.go_on` follows them.
    """

    shared: str
    parts: Iterable[str]
    start: float = 0.0
    reach: float = 1.0


class Order(NamedTuple):
    """A job that is yet to be accepted."""

    kind: str
    plan: Callable[[Lookup], Plan]
    title: str | None


class Output(NamedTuple):
    """What one part of a job gave."""

    text: str
    failed_sites: int = 0


class Analysis(ABC, Generic[Request, Result]):
    #: Also the `kind` of its jobs.
    name: str
    request: type[Request]
    result: type[Result]
    #: A request that works as it stands. The API's documentation shows it, and tests run it.
    example: dict[str, Any]
    #: It answers directly at POST /v1/ROUTE. With none, it runs only as a job.
    route: str | None = None
    #: The name and the heading of that route in the API's documentation.
    operation: str | None = None
    topic = "more floods"
    #: Where its results are stored, and found again by an equal request. They have an `id`.
    kept_in: Collection | None = None
    #: The field that a refusal of too much work names.
    costly_field = "interval"

    @abstractmethod
    def compute(self, request: Request) -> Result:
        """From a filled request. Raises `AnalysisError` where there is no sound answer."""

    def filled(self, request: Request, lookup: Lookup) -> Request:
        """With the stored stations or fits in place of their ids."""
        return with_records(request, lookup)

    def work(self, request: Request) -> float:
        """Of a filled request, in the unit of `DIRECT_WORK`."""
        return 0

    def require_direct(self, request: Request) -> None:
        if self.work(request) > DIRECT_WORK:
            message = (
                "This is too much work for a direct answer. Ask for less, or send it to "
                f'POST /v1/jobs as {{"kind": "{self.name}", "request": ...}}.'
            )
            raise AnalysisError("too_large_for_direct_answer", message, self.costly_field)

    def document(self, request: Request, identifier: str | None) -> str:
        """The result as JSON text, ready to store and to send."""
        return document_of(self.compute(request), identifier)

    # A job has one part, unless an analysis states what follows anew. Their texts are stored, so
    # a later release must still read them.

    def plan(self, request: Request, lookup: Lookup) -> Plan:
        """The job gets a copy of whatever the request names, as it is now."""
        named: dict[str, dict[str, str]] = {}

        def copying(collection: Collection, ids: Iterable[str]) -> Mapping[str, str]:
            found = lookup(collection, ids)
            named.setdefault(collection, {}).update(found)
            return found

        self.filled(request, copying)
        texts = {"request": request.model_dump_json(exclude_unset=True)}
        return Plan(_object_of(texts | {k: _object_of(v) for k, v in named.items()}), [""])

    def compute_part(self, shared: str, given: str) -> Output:
        request = self.planned(shared)
        return Output(self.document(request, cache_key(request) if self.kept_in else None))

    def join(self, shared: str, outputs: Iterator[str]) -> str | None:
        """The result's document, or None if the outputs are kept in its place."""
        return next(outputs)

    def go_on(self, first: str, shared: str | None, outputs: list[str]) -> Plan | str:
        """The next stage, which has a list of parts, or else the result's document.

        `first` is what the first plan shared, and `shared` what the parts of `outputs` did. The
        progress that it reports is that of the whole job.
        """
        raise NotImplementedError(f"A job of kind {self.name} has one stage.")

    def planned(self, shared: str) -> Request:
        """The filled request that `plan` was given."""
        copy = json.loads(shared)
        return self.filled(self.request.model_validate(copy.pop("request")), lookup_in(copy))


def document_of(result: Schema, identifier: str | None) -> str:
    named = result.model_copy(update={"id": identifier}) if identifier else result
    return named.model_dump_json()


def _object_of(texts: Mapping[str, str]) -> str:
    """A JSON object of values that are JSON text already."""
    return "{" + ",".join(f"{json.dumps(key)}:{text}" for key, text in texts.items()) + "}"
