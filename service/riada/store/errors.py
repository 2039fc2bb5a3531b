"""What the store can refuse."""


class NotFoundError(LookupError):
    def __init__(self, kind: str, identifier: str) -> None:
        super().__init__(f"There is no {kind} with the id {identifier!r}.")


class AlreadyExistsError(ValueError):
    pass


class ChangedError(ValueError):
    """The condition of a conditional change does not hold."""


class UnusableDatabaseError(ValueError):
    """Waiting will not help."""
