"""A validated problem."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from os import PathLike
from typing import Any, TypeAlias

from . import _native
from ._errors import InvalidError, ReadError
from ._json import dumps

Path: TypeAlias = str | PathLike[str]


class Instance:
    """A rescheduling problem, known to be well formed. It never changes.

    Get one from `read`, `parse`, `from_dict` or a `Builder`.
    """

    def __init__(self, native: _native.Instance) -> None:
        if not isinstance(native, _native.Instance):
            raise TypeError("use Instance.read, Instance.parse, Instance.from_dict or a Builder")
        self._native = native

    @staticmethod
    def read(path: Path, *, infrastructure: Path | None = None) -> Instance:
        """Reads a file in any format.

        `infrastructure` is "full" for an XML snapshot's station tracks, or the path of a timetable's second CSV.
        """
        return Instance(_native.Instance.read(path, infrastructure))

    @staticmethod
    def parse(content: str | bytes, *, infrastructure: Path | None = None) -> Instance:
        """Reads the content of a file in any format."""
        data = content.encode() if isinstance(content, str) else content
        return Instance(_native.Instance.parse(data, infrastructure))

    @staticmethod
    def from_dict(document: Mapping[str, Any]) -> Instance:
        """Reads railsat's JSON format from Python values."""
        try:
            return Instance.parse(dumps({"railsat": 1, **document}))
        except ReadError as error:
            # Its line and column are those of a text that the caller never saw.
            raise InvalidError(error.cause) from None

    @property
    def name(self) -> str | None:
        """Its title."""
        return self._native.name()

    @property
    def now(self) -> int | None:
        """The dispatcher's clock, if it is set."""
        return self._native.now()

    @property
    def trains(self) -> list[str]:
        """The ids of its trains."""
        return self._native.trains()

    @property
    def resources(self) -> list[str]:
        """The names of its resources."""
        return self._native.resources()

    @property
    def stations(self) -> list[str]:
        """The names of its stations."""
        return self._native.stations()

    def disturbed(self, disturbance: str) -> Instance:
        """A copy with a disturbance given in words, such as "R1 is 10 min late at Moss"."""
        return Instance(self._native.disturbed(disturbance))

    def to_json(self) -> str:
        """The instance in railsat's JSON format, which holds all of it."""
        return self._native.to_json()

    def write(self, path: Path) -> None:
        """Writes `to_json` to a file, which is never seen half written."""
        self._native.write(path)

    def __reduce__(self) -> tuple[Callable[[str], Instance], tuple[str]]:
        return Instance.parse, (self.to_json(),)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Instance) and self.to_json() == other.to_json()

    def __hash__(self) -> int:
        return hash(self.to_json())

    def __repr__(self) -> str:
        return f"<railsat.Instance with {len(self.trains)} trains>"
