"""Results. They can be pickled."""

from __future__ import annotations

import json
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any, Literal

from . import _native
from ._errors import RefusedError
from ._findings import Conflict
from ._instance import Instance
from ._json import Worded, record
from ._options import Path, ResultFormat, WriteOptions

if TYPE_CHECKING:
    from typing_extensions import Unpack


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
class Hold(Worded):
    """A train waits at a place from `start` on. `cause` says for what, and `then` what else ends the wait."""

    train: str
    place: str
    start: int
    seconds: int
    cause: dict[str, Any]
    then: dict[str, Any] | None = None
    from_timetable: bool = False
    """Whether it comes mainly from a conflict that the timetable has with no disturbance."""


@dataclass(frozen=True)
class Charge:
    """One part of the cost: that of a train's `delay` at a place, or else the price of a `rule` or a measure."""

    train: str
    place: str
    time: int
    delay: int
    cost: int
    rule: str | None


@dataclass(frozen=True)
class DelayReason(Worded):
    """The chain of trains and resources behind a delay, back to the disturbance."""

    train: str
    delay: int
    chain: list[dict[str, Any]]


@dataclass(frozen=True)
class Infeasibility(Worded):
    """Trains and rules that cannot go together. Unless it is `irreducible`, some may not be needed."""

    trains: list[str]
    rules: list[str]
    irreducible: bool


@dataclass(frozen=True)
class Decision(Worded):
    """One departure from the timetable. `other_train` gets the unit, gave it, or is not waited for."""

    kind: Literal["cancel", "end-early", "start-part-way", "change-unit", "wrong-track", "drop-connection"]
    train: str
    time: int
    station: str | None
    until_station: str | None
    other_train: str | None
    is_fact: bool


@dataclass(frozen=True)
class Waiting:
    """The best cost that was found with no measure allowed, and a bound; no bound if there is no such schedule."""

    objective: int | None
    lower_bound: int | None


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


class Solution:
    """A status, bounds and, unless the status denies it, a checked schedule. `str` gives a dispatcher's summary."""

    def __init__(self, answer: _native.Solution) -> None:
        self.instance = Instance(answer.instance())
        """The problem that was solved."""
        self._native = answer

    @cached_property
    def _json(self) -> str:
        return self._native.to_json()

    @cached_property
    def _summary(self) -> str:
        return self._native.summary()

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
        absent = {"then": None, "from_timetable": False}
        return [record(Hold, absent | hold, start=hold["from"]) for hold in self._fields.get("holds", [])]

    @property
    def costs(self) -> list[Charge]:
        """The cost item by item. On-line, the settled cost comes on top."""
        return [record(Charge, charge, rule=charge.get("rule")) for charge in self._fields.get("costs", [])]

    @property
    def timetable_conflicts(self) -> list[Conflict]:
        """The conflicts that the timetable has with no disturbance at all."""
        return [record(Conflict, one, start=one["from"]) for one in self._fields.get("timetable_conflicts", [])]

    @property
    def warnings(self) -> list[str]:
        """That the timetable conflicts in itself, or that the objective has sacrificed a train."""
        return list(self._fields.get("warnings", []))

    @property
    def decisions(self) -> list[Decision]:
        """What is cancelled, turned, sent over the other track or not waited for, in time order."""
        return [record(Decision, decision) for decision in self._fields.get("decisions", [])]

    @property
    def waiting(self) -> Waiting | None:
        """What waiting alone comes to, if measures were allowed."""
        return record(Waiting, self._fields["waiting"]) if "waiting" in self._fields else None

    @property
    def assumptions(self) -> list[str]:
        """What was assumed about turning and changing track, and which choices were left out."""
        return list(self._fields.get("assumptions", []))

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
        name = self.instance.find_train(id)
        return next(plan for plan in self.trains if plan.id == name)

    def delay_reason(self, train: str) -> DelayReason:
        """Why a train is late."""
        data, text = self._native.delay_reason(train)
        return record(DelayReason, json.loads(data), text=text)

    def to_json(self) -> str:
        """The result object that `railsat solve --json` prints."""
        return self._json

    def to_dict(self) -> dict[str, Any]:
        """The result object as Python values."""
        return dict(json.loads(self._json))

    def to_csv(self, **options: Unpack[WriteOptions]) -> str:
        """The new timetable, with planned times, new times and delays."""
        return self.render("csv", **options).decode()

    def to_svg(self, **options: Unpack[WriteOptions]) -> str:
        """The time-distance diagram."""
        return self.render("svg", **options).decode()

    def to_html(self, **options: Unpack[WriteOptions]) -> str:
        """The interactive report, as one file that works offline."""
        return self.render("html", **options).decode()

    def render(self, format: ResultFormat, **options: Unpack[WriteOptions]) -> bytes:
        """The content of a file in that format."""
        return self._native.render(format, options)

    def write(self, path: Path, format: ResultFormat | None = None, **options: Unpack[WriteOptions]) -> None:
        """Writes a file, which is never seen half written. By default its ending gives the format."""
        self._native.write(path, format, options)

    def __getstate__(self) -> dict[str, Any]:
        # The summary goes along, since it also tells of the disturbances, which a saved instance has absorbed.
        return {"instance": self.instance, "_json": self._json, "_summary": str(self), "_goal": self._native.goal()}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update({key: value for key, value in state.items() if key != "_goal"})
        self._native = _native.Solution(self.instance._native, _native.Options(**state.get("_goal", {})), self._json)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Solution) and (self._json, self.instance) == (other._json, other.instance)

    def __hash__(self) -> int:
        return hash(self._json)

    def __str__(self) -> str:
        return self._summary

    def __repr__(self) -> str:
        return f"<railsat.Solution {self.status}, objective={self.objective}, lower_bound={self.lower_bound}>"


@dataclass(frozen=True)
class Progress:
    """The bounds at one moment of a solve. `solution` is a better schedule; it is None if only the bound rose."""

    seconds: float
    lower_bound: int
    objective: int | None
    solution: Solution | None
