"""A train as a list of visits, with alternatives."""

from __future__ import annotations

from collections.abc import Sequence
from copy import deepcopy
from dataclasses import asdict, dataclass
from typing import Any

from ._json import Time, given


@dataclass(frozen=True, kw_only=True)
class Visit:
    """One stop or run. It ends when the train's next visit starts. The fields are those of the JSON format."""

    station: str | None = None
    """Where it takes place: on any of the station's tracks, unless `track` or `resources` say which."""
    section: tuple[str, str] | None = None
    """From where to where it runs: on any track of that direction, unless `resources` say which."""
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
    leave_costs: str | Sequence[Any] | None = None
    """Costs of the time at which it is left."""
    id: str | None = None
    passengers: int | None = None
    """How many alight. Its delay counts for each of them."""


class Train:
    """A train: its visits in running order. Each method adds to it, and returns it."""

    def __init__(self, id: str, start: Time, *, weight: int = 1) -> None:
        """It can begin its first visit at `start` or later, and all its costs are multiplied by `weight`."""
        self._fields: dict[str, Any] = {"id": id, "weight": weight}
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

    def between(self, origin: str, destination: str, duration: Time, *, earliest: Time | None = None) -> Train:
        """Next it runs through the section from one station to the other, which takes `duration` or longer."""
        return self.visit(Visit(section=(origin, destination), duration=duration, earliest=earliest))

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

    def allow(self, *measures: str) -> Train:
        """Allows, prices or forbids measures for this train, as in "cancel=2h" or "short-turn=no"."""
        self._fields["allow"] = [*self._fields.get("allow", []), *measures]
        return self

    def stays(self) -> Train:
        """It remains in its last visit and holds that visit's resources for good, instead of leaving the network."""
        for end in self._ends:
            self._visits[end]["stays"] = True
        return self

    def to_dict(self) -> dict[str, Any]:
        """The train as in the JSON format."""
        visits = deepcopy(self._visits)
        if len(self._ends) > 1 and all(visits[end].get("stays") for end in self._ends):
            for end in self._ends:
                visits[end].setdefault("next", [])
        elif len(self._ends) > 1:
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
