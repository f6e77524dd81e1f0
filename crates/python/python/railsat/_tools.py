"""Checking a schedule, exporting a problem, inferring tracks, and running the filters alone."""

from __future__ import annotations

import json
from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal

from . import _native
from ._findings import Findings, Written
from ._instance import Instance
from ._json import Worded, record
from ._options import Options, Path, ReadOptions
from ._solution import Solution
from ._solve import native

if TYPE_CHECKING:
    from typing_extensions import Unpack


@dataclass(frozen=True)
class Verdict(Worded):
    """A valid schedule has its cost and a `solution`; a rejected one has each broken rule in words."""

    valid: bool
    objective: int | None
    violations: list[str]
    solution: Solution | None


def check(instance: Instance, schedule: str | bytes, **options: Unpack[Options]) -> Verdict:
    """Verifies and prices a result object, a DISPLIB solution or a CSV of visits, given as the content of its file."""
    content = schedule.encode() if isinstance(schedule, str) else schedule
    verdict = _native.Verdict(native(instance), content, _native.Options(**options))
    (data, text), solution = verdict.worded(), verdict.solution()
    return record(Verdict, json.loads(data), text=text, solution=None if solution is None else Solution(solution))


def export(
    instance: Instance, format: Literal["mps", "lp", "wcnf"], *, step: int | None = None, **options: Unpack[Options]
) -> Written:
    """The problem as a big-M MILP, or a time-indexed one with a `step`; or the MaxSAT formula of a solve."""
    return Written(*_native.export(native(instance), _native.Options(**options), format, step))


def infer(path: Path, **options: Unpack[ReadOptions]) -> Written:
    """The infrastructure file on which a timetable or a GTFS feed runs as published, with each row's evidence.

    What `infrastructure` gives is kept, and the rest is filled in.
    """
    return Written(*_native.infer(path, options))


def run_filters(instance: Instance, *, filters: str = "all", time_limit: float = 30) -> Findings:
    """Tightens the windows of a draft timetable, or finds trains and rules that cannot go together."""
    data, text = _native.run_filters(native(instance), filters, time_limit)
    return record(Findings, json.loads(data), text=text)
