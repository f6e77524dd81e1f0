"""What railsat finds without solving."""

from __future__ import annotations

import json
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from . import _native
from ._json import Worded, record
from ._options import WriteOptions

if TYPE_CHECKING:
    from typing_extensions import Unpack


@dataclass(frozen=True)
class Written(Worded):
    """The `text` of a file, and `notes` on what its format has no place for."""

    notes: list[str]


@dataclass(frozen=True)
class Conflict(Worded):
    """A rule that is broken from `start` on if nobody acts. One that never ends has no `seconds`."""

    kind: str
    place: str
    resources: list[str]
    start: int
    seconds: int | None
    trains: list[str]
    rule: str | None


class Conflicts(list[Conflict]):
    """The conflicts of an instance, in time order. `str` gives a table."""

    def __init__(self, native: _native.Conflicts) -> None:
        data, self._text = native.worded()
        super().__init__(record(Conflict, one, start=one["from"]) for one in json.loads(data)["conflicts"])
        self._native = native

    def to_svg(self, **options: Unpack[WriteOptions]) -> str:
        """The time-distance diagram of the plan, with its conflicts marked."""
        return self._native.report("svg", options)

    def to_html(self, **options: Unpack[WriteOptions]) -> str:
        """The same as an interactive page."""
        return self._native.report("html", options)

    def __reduce__(self) -> tuple[type[list[Conflict]], tuple[list[Conflict]]]:
        """Pickles as a plain list, without the instance that the pictures need."""
        return list, (list(self),)

    def __str__(self) -> str:
        return self._text


@dataclass(frozen=True)
class Findings(Worded):
    """What the filters say about a draft timetable, with the keys of `railsat filter --json`."""

    inconsistent: bool
    complete: bool
    trains: list[dict[str, Any]]
    rules: list[dict[str, Any]]
    orders: list[dict[str, Any]]
    filters: list[dict[str, Any]]
