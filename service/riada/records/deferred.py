"""Long lists of small models, held as columns until they are read.

Making, checking and writing a model for each year costs far more than the fit. Whoever reads the
field gets an ordinary list all the same.
"""

from abc import abstractmethod
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import chain
from typing import Any

from pydantic import BaseModel, GetCoreSchemaHandler, SerializationInfo
from pydantic_core import CoreSchema, SchemaSerializer, core_schema, to_json

# A user's text could be the same, so `json_of` counts the gaps.
_GAP, _GAP_AS_JSON = "\0gap", '"\\u0000gap"'


class Columns(Sequence[Any]):
    """The same items in three forms, each made on demand."""

    # For where Pydantic goes by the value and not by the field, as with `serialize_as_any`.
    __pydantic_serializer__ = SchemaSerializer(
        core_schema.any_schema(serialization=core_schema.plain_serializer_function_ser_schema(list))
    )

    @abstractmethod
    def models(self) -> list[Any]: ...

    @abstractmethod
    def documents(self) -> list[Any]:
        """As `model_dump` gives the models."""

    @abstractmethod
    def text(self) -> str:
        """As `model_dump_json` gives them."""

    def __getitem__(self, index: Any) -> Any:
        return self.models()[index]

    def __iter__(self) -> Iterator[Any]:
        return iter(self.models())

    def __eq__(self, other: object) -> bool:
        return isinstance(other, list | Columns) and self.models() == list(other)

    def __repr__(self) -> str:
        return repr(self.models())


@dataclass(frozen=True)
class Deferred:
    """Lets a list field hold a `kind` of `Columns`. The model must also be `with_lists`.

    `gather` makes them of an input that is plainly valid. Any other is checked item by item.
    """

    kind: type[Columns]
    gather: Callable[[Any], Columns | None] | None = None

    def __get_pydantic_core_schema__(
        self, source: Any, handler: GetCoreSchemaHandler
    ) -> CoreSchema:
        listed = handler(source)
        writing = core_schema.wrap_serializer_function_ser_schema(
            self._written, schema=listed, info_arg=True
        )
        return core_schema.no_info_wrap_validator_function(
            self._checked, listed, serialization=writing
        )

    def _checked(self, items: Any, check: Callable[[Any], Any]) -> Any:
        if type(items) is self.kind:
            return items
        return (self.gather and self.gather(items)) or check(items)

    def _written(self, items: Any, write: Callable[[Any], Any], asked: SerializationInfo) -> Any:
        if type(items) is not self.kind:
            return write(items)
        if type(asked.context) is _Gaps:
            asked.context.append(items.text())
            return _GAP
        fewer = asked.exclude_unset or asked.exclude_defaults or asked.exclude_none
        if fewer or asked.include is not None or asked.exclude is not None:
            return write(items.models())
        return items.documents()


@dataclass
class _AsList:
    field: str

    def __get__(self, model: BaseModel | None, owner: type | None = None) -> Any:
        # Found on the class, it would become the field's default in a subclass.
        if model is None or self.field not in (held := vars(model)):
            raise AttributeError(self.field)
        if type(held[self.field]) is not list and isinstance(held[self.field], Columns):
            held[self.field] = held[self.field].models()
        return held[self.field]

    def __set__(self, model: BaseModel, items: Any) -> None:
        vars(model)[self.field] = items


def with_lists(model: type[BaseModel], field: str) -> None:
    """To read the field turns its columns into a list. `vars` shows it as it is held."""

    def fields(self: BaseModel) -> Any:
        getattr(self, field, None)
        return BaseModel.__iter__(self)

    for name, member in ((field, _AsList(field)), ("__iter__", fields)):
        setattr(model, name, member)


class _Gaps(list[str]):
    """The texts that fill them, in order."""


def json_of(model: BaseModel) -> str:
    """`model_dump_json`, in less time where it holds `Columns`."""
    texts = _Gaps()
    between = model.model_dump_json(context=texts).split(_GAP_AS_JSON)
    if len(between) != len(texts) + 1:
        return model.model_dump_json()
    return "".join(chain(*zip(between, [*texts, ""], strict=True)))


def filled_in(between: list[str], *columns: list[str]) -> str:
    """A cell of each column in turn, row after row, with those texts around them."""
    pieces = [""] * (2 * len(between) - 1)
    pieces[::2] = between
    for place, column in enumerate(columns):
        pieces[1 + 2 * place :: 2 * len(columns)] = column
    return "".join(pieces)


def written_numbers(numbers: list[Any]) -> list[str]:
    """Each as Pydantic writes it. There must be one at least."""
    return to_json(numbers).decode()[1:-1].split(",")
