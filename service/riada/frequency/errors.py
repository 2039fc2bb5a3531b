"""The refusal of data or options that cannot give a sound answer."""


class AnalysisError(ValueError):
    """Carries a stable `code`, a `message` with the cause and the way out, and the `field`."""

    def __init__(self, code: str, message: str, field: str = "record") -> None:
        super().__init__(code, message, field)
        self.code = code
        self.message = message
        self.field = field

    def __str__(self) -> str:
        return self.message
