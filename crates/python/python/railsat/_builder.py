"""Instances written in code. The builder writes railsat's JSON format, whose reader checks the whole."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, asdict, dataclass
from itertools import pairwise
from typing import Any, Literal

from ._instance import Instance
from ._json import Time, given
from ._train import Train, Visit

__all__ = ["Builder", "Event", "Train", "Visit"]


@dataclass(frozen=True)
class Event:
    """A train enters or leaves a station, a resource, or the visit with an id. Of a list, any will do."""

    train: str
    event: Literal["enter", "leave"] = "enter"
    _: KW_ONLY
    station: str | Sequence[str] | None = None
    resource: str | Sequence[str] | None = None
    visit: str | Sequence[str] | None = None


class Builder:
    """Collects the parts of an `Instance`, in any order. Each method adds to it, and returns it.

    Resources and stations come to exist when a train names them.
    """

    def __init__(self, name: str | None = None, *, clock: bool | None = None) -> None:
        """With `clock`, times are seconds since midnight and are shown as clock times."""
        self._fields = given(name=name, clock=clock)
        self._parts: defaultdict[str, list[Any]] = defaultdict(list)
        # The first stop of each train that has an empty visit before that.
        self._starts: dict[str, dict[str, Any]] = {}

    def station(
        self,
        name: str,
        *,
        tracks: int | Sequence[str] | None = None,
        km: float | None = None,
        reception: Time | None = None,
        expedition: Time | None = None,
        headway: Time | None = None,
        latitude: float | None = None,
        longitude: float | None = None,
        turn: bool | Time | None = None,
        crossover: bool | Time | None = None,
    ) -> Builder:
        """Adds a station. Without `tracks` it holds any number of trains; its tracks are the resources NAME/TRACK.

        `turn` and `crossover` say whether trains can turn short or change track here, or how long that takes.
        """
        times = given(reception=reception, expedition=expedition, headway=headway, turn=turn, crossover=crossover)
        return self._add(
            "stations", given(id=name, tracks=tracks, km=km, latitude=latitude, longitude=longitude) | times
        )

    def section(
        self,
        a: str,
        b: str,
        *,
        tracks: int | Sequence[str] = 1,
        following: Time | None = None,
        headway: Time | None = None,
    ) -> Builder:
        """Adds the line between two stations. Each direction has half of the `tracks`, and an odd one serves both.

        With `following`, trains that run the same way share a track, in order and that far apart.
        """
        return self._add("sections", given(between=[a, b], tracks=tracks, following=following, headway=headway))

    def resource(self, name: str) -> Builder:
        """Adds a resource that perhaps no train uses yet, for the trains that a dispatcher will be given."""
        return self._add("resources", name)

    def train(self, train: Train) -> Builder:
        """Adds a train as it is now."""
        fields = train.to_dict()
        if any(first.keys() == {"earliest", "next"} and first["next"] == [2] for first in fields["visits"][:1]):
            self._starts[fields["id"]] = {"train": fields["id"], "visit": 2}
        return self._add("trains", fields)

    def allow(self, *measures: str) -> Builder:
        """Lets every train take measures such as "cancel=45m" or "short-turn"."""
        self._parts["allow"].extend(measures)
        return self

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
        self,
        a: Event,
        b: Event,
        *,
        at_least: Time | None = None,
        at_most: Time | None = None,
        name: str | None = None,
        price: int | None = None,
        price_of_delay: Time | None = None,
    ) -> Builder:
        """Bounds the time from `a` to `b`.

        It may be broken at a `price`, or at what `price_of_delay` would cost the train of `b` from there on.
        """
        ends = {"from": given(**asdict(a)), "to": given(**asdict(b))}
        return self._add(
            "links", ends | given(min=at_least, max=at_most, name=name, price=_price(price, price_of_delay))
        )

    def connection(
        self,
        arriving: str,
        departing: str,
        station: str,
        *,
        at_least: Time = 0,
        at_most: Time | None = None,
        price: int | None = None,
        price_of_delay: Time | None = None,
        passengers: int | None = None,
    ) -> Builder:
        """Passengers change trains at `station`; they are among those who alight there. Prices are as for `link`."""
        terms = given(min=at_least, max=at_most, price=_price(price, price_of_delay), passengers=passengers)
        return self._add("connections", {"from": arriving, "to": departing, "station": station} | terms)

    def unit(
        self, *trains: str, at_least: Time = 0, at_most: Time | None = None, keep_platform: bool = False
    ) -> Builder:
        """One unit works these trains in turn, with `at_least` from each final arrival to the next departure.

        With `keep_platform` it stands on one station track meanwhile.
        """
        terms = given(min=at_least, max=at_most, keep_platform=keep_platform)
        for arriving, departing in pairwise(trains):
            self._add("turnarounds", {"from": arriving, "to": departing} | terms)
        return self

    def requirement(self, when: Mapping[str, str], *one_of: Mapping[str, str]) -> Builder:
        """If the stay `when` is made, one of the others is made too. Stays are as for `group`."""
        return self._add("requirements", {"when": dict(when), "one_of": [dict(stay) for stay in one_of]})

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
        ends = [end for section in parts["sections"] for end in section["between"]]
        named = dict.fromkeys(ends + [visit["station"] for visit in visits if "station" in visit])
        resources = list(parts["resources"])
        for held in (visit.get("resources", []) for visit in visits):
            resources += [held] if isinstance(held, str) else held
        stations = parts["stations"] + [name for name in named if name not in added]
        turnarounds = [turn | {"to": self._starts.get(turn["to"], turn["to"])} for turn in parts["turnarounds"]]
        completed = {"stations": stations, "resources": list(dict.fromkeys(resources)), "turnarounds": turnarounds}
        return Instance.from_dict({"railsat": 2, **self._fields, **parts, **completed})

    def _add(self, kind: str, part: Any) -> Builder:
        self._parts[kind].append(part)
        return self


def _price(fixed: int | None, delay: Time | None) -> int | dict[str, Time] | None:
    if fixed is not None and delay is not None:
        raise TypeError("give price or price_of_delay, not both")
    return fixed if delay is None else {"delay": delay}
