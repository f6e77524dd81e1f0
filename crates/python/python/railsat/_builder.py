"""Instances written in code. The builder writes railsat's JSON format, whose reader checks the whole."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping, Sequence
from copy import deepcopy
from dataclasses import KW_ONLY, asdict, dataclass
from typing import Any, Literal

from ._instance import Instance
from ._json import Time, given


@dataclass(frozen=True, kw_only=True)
class Visit:
    """One stop or run. It ends when the train's next visit starts. The fields are those of the JSON format."""

    station: str | None = None
    """Where it takes place: on any of the station's tracks, unless `track` or `resources` say which."""
    track: str | int | None = None
    resources: str | Sequence[str] | None = None
    """What it holds."""
    release: Time | None = None
    """How long other trains stay off its resources after it ends."""
    duration: Time | None = None
    max_duration: Time | None = None
    earliest: Time | None = None
    latest: Time | None = None
    aimed: Time | None = None
    """Its start in the timetable, against which delay is measured."""
    departure: Time | None = None
    """Its end in the timetable. The train does not leave sooner."""
    costs: str | Sequence[Any] | None = None
    id: str | None = None


class Train:
    """A train: its visits in running order. Each method adds to it, and returns it."""

    def __init__(self, id: str, start: Time, *, weight: int = 1) -> None:
        """It can begin its first visit at `start` or later, and all its costs are multiplied by `weight`."""
        self._fields = {"id": id, "weight": weight}
        self._start = start
        self._visits: list[dict[str, Any]] = []
        # The visits that the next one follows.
        self._ends: list[int] = []

    def visit(self, visit: Visit) -> Train:
        """Its next visit."""
        return self.either([visit])

    def run(self, resource: str, duration: Time, *, earliest: Time | None = None, release: Time | None = None) -> Train:
        """Next it runs over `resource`, which takes `duration` or longer."""
        return self.visit(Visit(resources=resource, duration=duration, earliest=earliest, release=release))

    def stop(
        self, station: str, duration: Time = 0, *, arrival: Time | None = None, departure: Time | None = None
    ) -> Train:
        """Next it calls at `station` for `duration` or longer, with these times in the timetable."""
        return self.visit(Visit(station=station, duration=duration, aimed=arrival, departure=departure))

    def either(self, *routes: Sequence[Visit]) -> Train:
        """Next it takes one of these routes. An empty route goes straight on."""
        if not routes:
            raise TypeError("either needs a route or more")
        if not self._visits and (len(routes) > 1 or not routes[0] or routes[0][0].earliest is not None):
            self._ends = self._append({}, [])
        ends: set[int] = set()
        for route in routes:
            route_ends = self._ends
            for visit in route:
                route_ends = self._append(given(**asdict(visit)), route_ends)
            ends.update(route_ends)
        self._ends = sorted(ends)
        return self

    def stays(self) -> Train:
        """It remains in its last visit and holds that visit's resources for good, instead of leaving the network."""
        for end in self._ends:
            self._visits[end]["stays"] = True
        return self

    def to_dict(self) -> dict[str, Any]:
        """The train as in the JSON format."""
        visits = deepcopy(self._visits)
        if len(self._ends) > 1:
            for end in self._ends:
                visits[end].setdefault("next", []).append(len(visits) + 1)
            visits.append({})
        if visits:
            visits[0]["earliest"] = self._start
        return {**self._fields, "visits": visits}

    def _append(self, visit: dict[str, Any], after: list[int]) -> list[int]:
        self._visits.append(visit)
        for end in after:
            # The format counts visits from 1.
            self._visits[end].setdefault("next", []).append(len(self._visits))
        return [len(self._visits) - 1]


@dataclass(frozen=True)
class Event:
    """A train enters or leaves a station, a resource, or the visit with an id."""

    train: str
    event: Literal["enter", "leave"] = "enter"
    _: KW_ONLY
    station: str | None = None
    resource: str | None = None
    visit: str | None = None


class Builder:
    """Collects the parts of an `Instance`, in any order. Each method adds to it, and returns it.

    Resources and stations come to exist when a train names them.
    """

    def __init__(self, name: str | None = None, *, clock: bool | None = None) -> None:
        """With `clock`, times are seconds since midnight and are shown as clock times."""
        self._fields = given(name=name, clock=clock)
        self._parts: defaultdict[str, list[Any]] = defaultdict(list)

    def station(
        self,
        name: str,
        *,
        tracks: int | Sequence[str] | None = None,
        km: float | None = None,
        reception: Time | None = None,
        expedition: Time | None = None,
    ) -> Builder:
        """Adds a station. Without `tracks` it holds any number of trains; its tracks are the resources NAME/TRACK."""
        return self._add("stations", given(id=name, tracks=tracks, km=km, reception=reception, expedition=expedition))

    def resource(self, name: str) -> Builder:
        """Adds a resource that perhaps no train uses yet, for the trains that a dispatcher will be given."""
        return self._add("resources", name)

    def train(self, train: Train) -> Builder:
        """Adds a train as it is now."""
        return self._add("trains", train.to_dict())

    def closure(self, resource: str, start: Time, until: Time) -> Builder:
        """No train may be on `resource` in that period."""
        return self._add("closures", {"resource": resource, "from": start, "until": until})

    def conflict(self, a: str, b: str) -> Builder:
        """Two trains cannot hold these two resources together."""
        return self._add("conflicts", [a, b])

    def order(self, first: str, second: str, resource: str | None = None) -> Builder:
        """Train `first` goes before train `second`: on `resource`, or on all that they share."""
        return self._add("orders", given(first=first, second=second, resource=resource))

    def link(
        self, a: Event, b: Event, *, at_least: Time | None = None, at_most: Time | None = None, name: str | None = None
    ) -> Builder:
        """Bounds the time from `a` to `b`: a connection, a turnaround or a frequency window."""
        ends = {"from": given(**asdict(a)), "to": given(**asdict(b))}
        return self._add("links", ends | given(min=at_least, max=at_most, name=name))

    def separation(self, a: Event, b: Event, after_a: Time, after_b: Time) -> Builder:
        """`b` comes at least `after_a` after `a`, or `a` at least `after_b` after `b`."""
        ends = {"a": given(**asdict(a)), "b": given(**asdict(b))}
        return self._add("separations", {**ends, "after_a": after_a, "after_b": after_b})

    def group(self, *members: Sequence[Mapping[str, str]]) -> Builder:
        """The members cover exactly the same seconds. Each lists stays such as {"train": "7", "station": "B"}."""
        return self._add("groups", {"members": [[dict(stay) for stay in member] for member in members]})

    def build(self) -> Instance:
        """The instance. Raises `InvalidError` with the first fault."""
        parts = self._parts
        visits = [visit for train in parts["trains"] for visit in train["visits"]]
        added = {station["id"] for station in parts["stations"]}
        named = dict.fromkeys(visit["station"] for visit in visits if "station" in visit)
        resources = list(parts["resources"])
        for held in (visit.get("resources", []) for visit in visits):
            resources += [held] if isinstance(held, str) else held
        stations = parts["stations"] + [name for name in named if name not in added]
        return Instance.from_dict(
            {**self._fields, **parts, "stations": stations, "resources": list(dict.fromkeys(resources))}
        )

    def _add(self, kind: str, part: Any) -> Builder:
        self._parts[kind].append(part)
        return self
