"""The refusal of data or options that cannot give a sound answer."""

from collections.abc import Callable
from typing import ParamSpec, TypeVar

P = ParamSpec("P")
T = TypeVar("T")


class AnalysisError(ValueError):
    """Carries a stable `code`, a `message` with the cause and the way out, and the `field`.

    A message that names an option is made by `core.wording.say`.
    """

    def __init__(self, code: str, message: str, field: str = "record") -> None:
        super().__init__(code, message, field)
        self.code = code
        self.message = message
        self.field = field

    def __str__(self) -> str:
        return self.message


def attempt(function: Callable[P, T], *args: P.args, **kwargs: P.kwargs) -> T | AnalysisError:
    """For batches, in which one refusal must not stop the rest."""
    try:
        return function(*args, **kwargs)
    except AnalysisError as error:
        return error
