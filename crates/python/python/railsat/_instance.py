"""A validated problem."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING, Any, Literal

from . import _native
from ._errors import InvalidError, ReadError
from ._findings import Conflicts, Written
from ._json import dumps
from ._options import GenerateOptions, Options, Path, ReadOptions

if TYPE_CHECKING:
    from typing_extensions import Unpack


class Instance:
    """A rescheduling problem, known to be well formed. It never changes.

    Get one from `read`, `parse`, `from_dict` or a `Builder`.
    """

    def __init__(self, native: _native.Instance) -> None:
        if not isinstance(native, _native.Instance):
            raise TypeError("use Instance.read, Instance.parse, Instance.from_dict or a Builder")
        self._native = native

    @staticmethod
    def read(path: Path, **options: Unpack[ReadOptions]) -> Instance:
        """Reads a file in any format."""
        return Instance(_native.Instance.read(path, options))

    @staticmethod
    def parse(content: str | bytes, **options: Unpack[ReadOptions]) -> Instance:
        """Reads the content of a file in any format."""
        data = content.encode() if isinstance(content, str) else content
        return Instance(_native.Instance.parse(data, options))

    @staticmethod
    def generate(**options: Unpack[GenerateOptions]) -> Instance:
        """Makes a seeded, realistic line with a timetable and a disturbance."""
        return Instance(_native.Instance.generate(options))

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

    @property
    def notes(self) -> list[str]:
        """What had to be assumed in reading it, and what each disturbance came to."""
        return self._native.notes()

    @property
    def warnings(self) -> list[str]:
        """A sentence for each disturbance that touches no train, and so may not be what was meant."""
        return self._native.warnings()

    def find_train(self, typed: str) -> str:
        """The id of the train that a user means: case, accents and spaces may differ."""
        return self._native.find_train(typed)

    def conflicts(self) -> Conflicts:
        """Where, when, how long and between whom the plan conflicts if nobody acts."""
        return Conflicts(_native.Conflicts(self._native))

    def priced(self, **options: Unpack[Options]) -> Instance:
        """A copy whose own costs are those of the given `objective` and `measure`."""
        return Instance(self._native.priced(_native.Options(**options)))

    def convert(self, format: Literal["json", "lines", "displib"]) -> Written:
        """The instance in another format. A `RefusedError` names all that the format cannot express."""
        return Written(*self._native.convert(format))

    def disturbed(self, disturbance: str) -> Instance:
        """A copy with a disturbance given in words, such as "R1 is 10 min late at Moss"."""
        return Instance(self._native.disturbed(disturbance))

    def allowing(self, measure: str, *more: str, train: str | None = None) -> Instance:
        """A copy that allows measures such as "cancel=45m" or "short-turn", for all trains or for one.

        "cancel=no" forbids one.
        """
        return Instance(self._native.allowing(",".join((measure, *more)), train))

    def as_of(self, now: int | str) -> Instance:
        """A copy in which it is `now`: what the plan and the stated delays put before then has happened."""
        return Instance(self._native.as_of(now))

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
