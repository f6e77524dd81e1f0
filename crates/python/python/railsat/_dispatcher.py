"""On-line dispatching."""

from __future__ import annotations

import json
from collections.abc import Iterable, Mapping
from threading import Event
from typing import TYPE_CHECKING, Any

from . import _native
from ._builder import Train
from ._instance import Instance
from ._json import Time, dumps, given
from ._options import Options, Path
from ._solution import Solution
from ._solve import OnProgress, native, watch

if TYPE_CHECKING:
    from typing_extensions import Unpack


class Update(dict[str, Any]):
    """One message to a `Dispatcher`: an object of `railsat online`. A place names a resource, station or visit."""

    @staticmethod
    def hold(train: str, resource: str, until: Time) -> Update:
        """The train may not enter `resource` before `until`."""
        return Update(op="hold", train=train, resource=resource, until=until)

    @staticmethod
    def hold_at(train: str, station: str, until: Time) -> Update:
        """The train may not leave `station` before `until`."""
        return Update(op="hold", train=train, station=station, until=until)

    @staticmethod
    def hold_in_place(train: str, until: Time) -> Update:
        """The train may not start, or not leave the place where it is, before `until`."""
        return Update(op="hold", train=train, until=until)

    @staticmethod
    def running_time(train: str, place: str, seconds: Time) -> Update:
        """The train needs at least `seconds` at a place."""
        return Update(op="running_time", train=train, resource=place, seconds=seconds)

    @staticmethod
    def position(train: str, place: str, since: Time | None = None, at: Time | None = None) -> Update:
        """The train entered a place at `since`, and was still there at `at`: by default now.

        A time after the clock advances the clock.
        """
        return Update(given(op="position", train=train, resource=place, since=since, at=at))

    @staticmethod
    def not_started(train: str, at: Time | None = None) -> Update:
        """The train had not begun its run at `at`, by default now, whatever the plan says."""
        return Update(given(op="not_started", train=train, at=at))

    @staticmethod
    def realtime(content: bytes) -> Update:
        """A GTFS-Realtime snapshot of trip updates: the content of a file, as protobuf or JSON."""
        return Update(op="realtime", snapshot={"hex": content.hex()})

    @staticmethod
    def close(resource: str, start: Time | None, until: Time) -> Update:
        """No train may be on `resource` in a period. Without `start` it begins as soon as the resource is clear."""
        return Update({"op": "close", "resource": resource, "from": start, "until": until})

    @staticmethod
    def reopen(resource: str, start: Time | None = None, until: Time | None = None) -> Update:
        """The resource is open in a period; by default at all times."""
        return Update({"op": "reopen", "resource": resource, "from": start, "until": until})

    @staticmethod
    def add_train(train: Train) -> Update:
        """A new train on the known resources and stations."""
        return Update(op="add_train", train=train.to_dict())

    @staticmethod
    def cancel_train(train: str) -> Update:
        """The train leaves the problem, with its rules and its cost."""
        return Update(op="cancel_train", train=train)

    @staticmethod
    def cancel_trip(train: str) -> Update:
        """The train does not run. Its unit stays where it is, which may cancel the unit's next trips too."""
        return Update(op="cancel_trip", train=train)

    @staticmethod
    def terminate(train: str, station: str) -> Update:
        """The train ends at a station on its way."""
        return Update(op="terminate", train=train, station=station)

    @staticmethod
    def single_line(between: tuple[str, str], start: Time | None, until: Time) -> Update:
        """One track between two neighbouring stations serves both directions. Without `start`, from now on."""
        return Update({"op": "single_line", "between": list(between), "from": start, "until": until})

    @staticmethod
    def speed_restriction(where: str | tuple[str, str], seconds: Time, start: Time | None, until: Time) -> Update:
        """Trains that enter a resource, or a track between two stations, in a period take `seconds` longer."""
        place: dict[str, Any] = {"resource": where} if isinstance(where, str) else {"between": list(where)}
        return Update({"op": "speed_restriction", **place, "seconds": seconds, "from": start, "until": until})

    @staticmethod
    def batch(updates: Iterable[Mapping[str, Any]]) -> Update:
        """Several updates with one solve and one answer. If one is bad, none is kept."""
        return Update(op="batch", updates=[dict(update) for update in updates])

    @staticmethod
    def priority(train: str, weight: int) -> Update:
        """All the train's costs are multiplied by `weight`."""
        return Update(op="priority", train=train, weight=weight)

    @staticmethod
    def order(first: str, second: str, resource: str | None = None) -> Update:
        """One train goes before another: on `resource`, or wherever both are still to go."""
        return Update(given(op="order", first=first, second=second, resource=resource))

    @staticmethod
    def lift_order(first: str, second: str, resource: str | None = None) -> Update:
        """Takes back an imposed order: on `resource`, or everywhere."""
        return Update(given(op="lift_order", first=first, second=second, resource=resource))

    @staticmethod
    def advance(to: Time) -> Update:
        """Sets the clock. What the announced plan does before that time is taken as done."""
        return Update(op="advance", to=to)


class Dispatcher:
    """Keeps a plan up to date as reports arrive. One thread may use it at a time."""

    def __init__(
        self,
        instance: Instance,
        *,
        journal: Path | None = None,
        strict: bool = False,
        change_price: int = 0,
        lock: Time = 0,
        on_progress: OnProgress | None = None,
        cancel: Event | None = None,
        **options: Unpack[Options],
    ) -> None:
        """Solves `instance`, which may be a saved state. The options hold for every update too.

        `journal` is a file that records each update; if it exists, the dispatcher resumes its last state and plan.
        With `strict`, a train stays where it was last reported. Each change to an announced decision costs
        `change_price`, and those that take effect within the time `lock` are kept.
        """
        own = {"journal": journal, "strict": strict, "change_price": change_price, "lock": lock}
        self._native = _native.Dispatcher(native(instance), _native.Options(**options), own, watch(on_progress, cancel))

    @property
    def solution(self) -> Solution:
        """The answer to the last update that was kept."""
        return Solution(self._native.solution())

    @property
    def what_changed(self) -> dict[str, Any]:
        """The last answer as `--only-changes` gives it: with `changed_trains`, `left_trains` and `change_cost`."""
        answer: dict[str, Any] = json.loads(self._native.changes())
        return answer

    @property
    def now(self) -> int | None:
        """The clock, once it is set."""
        return self._native.now()

    @property
    def instance(self) -> Instance:
        """The state as an instance, from which another dispatcher can resume."""
        return Instance(self._native.instance())

    def apply(
        self, update: Mapping[str, Any], *, on_progress: OnProgress | None = None, cancel: Event | None = None
    ) -> Solution:
        """Takes an update and solves again. If this raises, Ctrl-C included, the update is not kept.

        An update that leaves no schedule is kept, with the status that says so, and can be undone.
        """
        return Solution(self._native.apply(dumps(dict(update)), watch(on_progress, cancel)))

    def what_if(
        self, update: Mapping[str, Any], *, on_progress: OnProgress | None = None, cancel: Event | None = None
    ) -> Solution:
        """The answer that `update` would get. Nothing is kept."""
        return self.apply({"op": "what_if", "update": dict(update)}, on_progress=on_progress, cancel=cancel)

    def undo(self) -> Solution:
        """Goes back to the state and the plan before the last update that was kept."""
        return self.apply({"op": "undo"})

    def save(self, path: Path) -> None:
        """Writes `instance` to a file."""
        self._native.save(path)
