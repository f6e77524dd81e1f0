"""Solving once."""

from __future__ import annotations

import json
from collections.abc import Callable
from threading import Event
from typing import TYPE_CHECKING, TypeAlias

from . import _native
from ._instance import Instance
from ._json import record
from ._options import Options
from ._solution import Infeasibility, Progress, Solution

if TYPE_CHECKING:
    from typing_extensions import Unpack

OnProgress: TypeAlias = Callable[[Progress], object]


def watch(on_progress: OnProgress | None, cancel: Event | None) -> _native._Watch:
    """A caller's callback and flag, as the native part takes them."""

    def tell(seconds: float, bound: int, cost: int | None, answer: _native.Solution | None) -> None:
        if on_progress is not None:
            on_progress(Progress(seconds, bound, cost, None if answer is None else Solution(answer)))

    return None if on_progress is None else tell, None if cancel is None else cancel.is_set


def native(instance: Instance) -> _native.Instance:
    """Says what to do about the likeliest slip: a path or a builder in place of an instance."""
    if not isinstance(instance, Instance):
        raise TypeError(f"expected an Instance, not {type(instance).__name__}; use Instance.read or Builder.build")
    return instance._native


def solve(
    instance: Instance,
    *,
    on_progress: OnProgress | None = None,
    cancel: Event | None = None,
    **options: Unpack[Options],
) -> Solution:
    """Finds a cheapest schedule, or the best one within the time limit.

    Other threads run meanwhile. `on_progress` is called on this one for each better schedule or bound. Setting
    `cancel` ends the solve as the time limit would; Ctrl-C ends it with `KeyboardInterrupt`.
    """
    return Solution(_native.solve(native(instance), _native.Options(**options), watch(on_progress, cancel)))


def first_come_first_served(instance: Instance, **options: Unpack[Options]) -> Solution:
    """What happens without optimisation. If the method finds no schedule, the status is "unknown"."""
    return Solution(_native.first_come_first_served(native(instance), _native.Options(**options)))


def explain_infeasibility(instance: Instance, **options: Unpack[Options]) -> Infeasibility | None:
    """Trains and rules that cannot go together; None if the instance has a schedule."""
    found = _native.explain_infeasibility(native(instance), _native.Options(**options))
    return found and record(Infeasibility, json.loads(found[0]), text=found[1])
