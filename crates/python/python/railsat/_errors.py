"""What can go wrong. An infeasible instance is an outcome, not an error."""


class Error(Exception):
    """The base of railsat's exceptions."""


class InvalidError(Error, ValueError):
    """An instance, an option or an update is not well formed."""


class ReadError(InvalidError):
    """A file or a text cannot be read."""

    def __init__(self, message: str, file: str, line: int | None, column: int | None, cause: str) -> None:
        # Pickling rebuilds an exception from these arguments.
        super().__init__(message, file, line, column, cause)
        self.file, self.line, self.column, self.cause = file, line, column, cause

    def __str__(self) -> str:
        return str(self.args[0])


class UnknownNameError(Error, LookupError):
    """The instance has no train, resource or station of that name."""


class RefusedError(Error):
    """A well-formed request does not fit the state, such as an update that would change the past."""


class InternalError(Error):
    """railsat contradicted itself. No unchecked schedule is ever returned in its place."""
