"""Results. They are plain data, so they can be pickled."""

from __future__ import annotations

import json
from dataclasses import dataclass, field, fields
from functools import cached_property
from typing import Any, Literal, TypeVar

from . import _native
from ._errors import RefusedError, UnknownNameError
from ._instance import Instance

_Record = TypeVar("_Record")


@dataclass(frozen=True)
class PlannedVisit:
    """One stop or run in a schedule. A train's last visit has no `leave`."""

    visit: int
    station: str | None
    resources: list[str]
    enter: int
    leave: int | None
    rank: int


@dataclass(frozen=True)
class TrainPlan:
    """One train's share of the objective, its seconds of delay at the end, and its visits in running order."""

    id: str
    cost: int
    delay: int
    visits: list[PlannedVisit]


@dataclass(frozen=True)
class _Worded:
    text: str = field(repr=False)

    def __str__(self) -> str:
        return self.text


@dataclass(frozen=True)
class Hold(_Worded):
    """A train waits at a place from `start` on. `cause` says for what."""

    train: str
    place: str
    start: int
    seconds: int
    cause: dict[str, Any]


@dataclass(frozen=True)
class DelayReason(_Worded):
    """The chain of trains and resources behind a delay, back to the disturbance."""

    train: str
    delay: int
    chain: list[dict[str, Any]]


@dataclass(frozen=True)
class Infeasibility(_Worded):
    """Trains and rules that cannot go together. Unless it is `irreducible`, some may not be needed."""

    trains: list[str]
    rules: list[str]
    irreducible: bool


@dataclass(frozen=True)
class OrderChange:
    """Train `first` now goes before train `second` on these resources."""

    first: str
    second: str
    resources: list[str]


@dataclass(frozen=True)
class RouteChange:
    """A train takes the resources `new` instead of `old`."""

    train: str
    old: list[str]
    new: list[str]


def record(kind: type[_Record], data: dict[str, Any], **more: Any) -> _Record:
    """A dataclass from a JSON object, which may have further keys."""
    data = data | more
    return kind(**{part.name: data[part.name] for part in fields(kind)})  # type: ignore[arg-type]


class Solution:
    """A status, bounds and, unless the status denies it, a checked schedule. `str` gives a dispatcher's summary."""

    def __init__(self, answer: tuple[_native.Instance, str]) -> None:
        self.instance = Instance(answer[0])
        """The problem that was solved."""
        self._json = answer[1]

    @cached_property
    def _fields(self) -> dict[str, Any]:
        return self.to_dict()

    @property
    def status(self) -> Literal["optimal", "feasible", "infeasible", "unknown"]:
        """How the solve ended. The last two have no schedule."""
        return self._fields["status"]  # type: ignore[no-any-return]

    @property
    def objective(self) -> int | None:
        """The schedule's cost."""
        return self._fields.get("objective")

    @property
    def lower_bound(self) -> int:
        """No schedule costs less."""
        return int(self._fields["lower_bound"])

    @property
    def then_objective(self) -> int | None:
        """The schedule's cost under the second objective."""
        return int(self._fields["then"]["objective"]) if "then" in self._fields else None

    @cached_property
    def trains(self) -> list[TrainPlan]:
        """Each train's route and times; nothing without a schedule."""
        return [
            record(TrainPlan, train, visits=[record(PlannedVisit, visit) for visit in train["visits"]])
            for train in self._fields.get("trains", [])
        ]

    @property
    def holds(self) -> list[Hold]:
        """Who waits where, for how long and for whom, in time order."""
        return [record(Hold, hold, start=hold["from"]) for hold in self._fields.get("holds", [])]

    @property
    def changes(self) -> list[OrderChange | RouteChange]:
        """The decisions that differ from the plan that a `Dispatcher` announced before."""
        return [
            record(OrderChange, change)
            if change["kind"] == "order"
            else record(RouteChange, change, old=change["from"], new=change["to"])
            for change in self._fields.get("changes", [])
        ]

    @property
    def notes(self) -> list[str]:
        """What an update implied beyond its words, such as a connection that a late train has missed."""
        return list(self._fields.get("notes", []))

    @property
    def stats(self) -> dict[str, float]:
        """`solve_seconds`, and counts of the work done."""
        return dict(self._fields["stats"])

    def train(self, id: str) -> TrainPlan:
        """One train's route and times."""
        if self.objective is None:
            raise RefusedError(f"there is no schedule: the status is {self.status}")
        for plan in self.trains:
            if plan.id == id:
                return plan
        raise UnknownNameError(f"there is no train `{id}`")

    def delay_reason(self, train: str) -> DelayReason:
        """Why a train is late."""
        data, text = _native.delay_reason(self.instance._native, self._json, train)
        return record(DelayReason, json.loads(data), text=text)

    def to_json(self) -> str:
        """The result object that `railsat solve --json` prints."""
        return self._json

    def to_dict(self) -> dict[str, Any]:
        """The result object as Python values."""
        return dict(json.loads(self._json))

    def to_csv(self) -> str:
        """The new timetable, with planned times, new times and delays."""
        return self._render("csv")

    def to_svg(self) -> str:
        """The time-distance diagram."""
        return self._render("svg")

    def to_html(self) -> str:
        """The interactive report, as one file that works offline."""
        return self._render("html")

    def _render(self, kind: str) -> str:
        return _native.render(self.instance._native, self._json, kind)

    def __getstate__(self) -> dict[str, Any]:
        return {"instance": self.instance, "_json": self._json}

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Solution) and self.__getstate__() == other.__getstate__()

    def __hash__(self) -> int:
        return hash(self._json)

    def __str__(self) -> str:
        return self._render("text")

    def __repr__(self) -> str:
        return f"<railsat.Solution {self.status}, objective={self.objective}, lower_bound={self.lower_bound}>"


@dataclass(frozen=True)
class Progress:
    """The bounds at one moment of a solve. `solution` is a better schedule; it is None if only the bound rose."""

    seconds: float
    lower_bound: int
    objective: int | None
    solution: Solution | None
