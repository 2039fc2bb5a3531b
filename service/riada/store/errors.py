"""What the store can refuse."""

from riada.core.errors import AnalysisError


class ConflictError(AnalysisError):
    """What was sent does not go with what is stored."""


class RefusedError(Exception):
    """Its text is for users."""

    def __str__(self) -> str:
        text: str = self.args[0]  # It may be a `Text`, with its voices.
        return text


class NotFoundError(RefusedError):
    def __init__(self, kind: str, identifier: str) -> None:
        super().__init__(f"There is no {kind} with the id {identifier!r}.")


class AlreadyExistsError(RefusedError):
    pass


class ForbiddenError(RefusedError):
    """A caller who may only run analyses asked for more."""

    def __init__(self, what: str) -> None:
        super().__init__(f"This key may run analyses, but not {what}. That needs a write key.")


class NotReadyError(RefusedError):
    """A job has not ended."""


class ChangedError(RefusedError):
    """The condition of a conditional change does not hold."""


class KeyReusedError(RefusedError):
    """An Idempotency-Key has come with two requests that differ."""


class RepeatedError(RefusedError):
    """Another request has taken this one's Idempotency-Key."""


class UnusableDatabaseError(ValueError):
    """Waiting will not help."""


class PublishedError(RefusedError):
    """What was published is never deleted."""


class NeedsApprovalError(RefusedError):
    pass


class OwnWorkError(RefusedError):
    """Nobody approves their own result."""
