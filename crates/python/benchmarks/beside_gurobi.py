"""Solves files of the line format with railsat and then with Gurobi, and compares the times.

Gurobi gets the lazy big-M model: an order variable for two runs only once they overlap in an optimum. Only the time
inside Gurobi counts against it. Needs `pip install gurobipy`; the licence that comes with that stops at 2,000 rows,
and larger cases are left out of the speedup.
"""

import argparse
import json
import statistics
import subprocess
import time
from dataclasses import dataclass
from itertools import combinations, pairwise
from pathlib import Path

import gurobipy
from gurobipy import GRB

OBJECTIVES = ("steps", "stairs", "linear")
STEP_SECONDS = 180
LONGEST_HOLD = 12 * 3600
THREADS = 2


@dataclass(frozen=True, eq=False)
class Run:
    """One train's run over one track."""

    train: int
    track: str
    aimed: int
    earliest: int
    duration: int
    stop_before: int


@dataclass(frozen=True)
class Outcome:
    """`optimum` is None without a proof."""

    optimum: int | None
    seconds: float


def read_trains(path: Path) -> list[list[Run]]:
    trains: list[list[Run]] = []
    for words in map(str.split, path.read_text().splitlines()):
        if words and words[0].startswith("TrainId="):
            trains.append([])
        elif words and not words[0].startswith("#"):
            field = {name: int(value) for name, value in (word.split("=") for word in words[2:])}
            stop, earliest = field["WaitTime"], field["BaseTime"]
            for before in trains[-1][-1:]:
                earliest = max(earliest, before.earliest + before.duration + stop)
            trains[-1].append(Run(len(trains), words[0], field["AimedDepartureTime"], earliest, field["RunTime"], stop))
    return trains


class LazyBigM:
    def __init__(self, environment: gurobipy.Env, trains: list[list[Run]], objective: str) -> None:
        self.model = gurobipy.Model(env=environment)
        runs = [run for train in trains for run in train]
        self.start = {run: self.model.addVar(run.earliest, run.earliest + LONGEST_HOLD) for run in runs}
        self.travel = [(a, b, a.duration + b.stop_before) for train in trains for a, b in pairwise(train)]
        self.unordered = [(a, b) for a, b in combinations(runs, 2) if a.track == b.track and a.train != b.train]
        self.orders: list[tuple[Run, Run, gurobipy.Var]] = []
        for before, after, seconds in self.travel:
            self.model.addConstr(self.start[after] >= self.start[before] + seconds)
        for train in trains:
            self.charge(train[-1], objective)

    def charge(self, last: Run, objective: str) -> None:
        delay = self.start[last] - last.aimed
        if objective == "steps":
            worst = max(last.earliest - last.aimed, 0) + LONGEST_HOLD
            for allowed in (0, STEP_SECONDS, 2 * STEP_SECONDS):
                self.model.addConstr(delay <= allowed + worst * self.model.addVar(obj=1, vtype=GRB.BINARY))
        elif objective == "stairs":
            self.model.addConstr(delay <= STEP_SECONDS * self.model.addVar(obj=1, vtype=GRB.INTEGER))
        else:
            self.model.addConstr(delay <= self.model.addVar(obj=1))

    def earliest_starts(self) -> dict[Run, int]:
        """Gurobi may leave a run later than it need be, which would show overlaps that are not real."""
        chosen = [(a, b, a.duration) if first.X > 0.5 else (b, a, b.duration) for a, b, first in self.orders]
        starts = {run: run.earliest for run in self.start}
        for before, after, seconds in sorted(self.travel + chosen, key=lambda arc: self.start[arc[0]].X):
            starts[after] = max(starts[after], starts[before] + seconds)
        return starts

    def order_overlaps(self) -> bool:
        """Returns whether any two runs overlapped."""
        starts, apart = self.earliest_starts(), []
        for a, b in self.unordered:
            if starts[a] + a.duration <= starts[b] or starts[b] + b.duration <= starts[a]:
                apart.append((a, b))
                continue
            first = self.model.addVar(vtype=GRB.BINARY)
            self.model.addConstr(self.start[b] >= self.start[a] + a.duration - LONGEST_HOLD * (1 - first))
            self.model.addConstr(self.start[a] >= self.start[b] + b.duration - LONGEST_HOLD * first)
            self.orders.append((a, b, first))
        overlapped, self.unordered = len(apart) < len(self.unordered), apart
        return overlapped

    def solve(self, limit: float) -> Outcome:
        spent = 0.0
        while spent < limit:
            self.model.Params.TimeLimit = limit - spent
            began = time.perf_counter()
            self.model.optimize()
            spent += time.perf_counter() - began
            if self.model.Status != GRB.OPTIMAL:
                break
            optimum = round(self.model.ObjVal)
            if not self.order_overlaps():
                return Outcome(optimum, spent)
        return Outcome(None, limit)


def by_gurobi(environment: gurobipy.Env, path: Path, objective: str, limit: float) -> Outcome | None:
    """None if the model outgrows the licence."""
    try:
        return LazyBigM(environment, read_trains(path), objective).solve(limit)
    except gurobipy.GurobiError as error:
        if error.errno == GRB.Error.SIZE_LIMIT_EXCEEDED:
            return None
        raise


def by_railsat(command: str, path: Path, objective: str, limit: float) -> Outcome:
    options = ["--json", "--objective", objective, "--time-limit", str(limit), "--threads", str(THREADS)]
    result = json.loads(subprocess.run([command, "solve", path, *options], stdout=subprocess.PIPE, check=False).stdout)
    return Outcome(result["objective"] if result["status"] == "optimal" else None, result["stats"]["solve_seconds"])


def summary(label: str, pairs: list[tuple[Outcome, Outcome | None]]) -> str:
    both = [(ours, theirs) for ours, theirs in pairs if theirs is not None]
    ratios = [theirs.seconds / ours.seconds for ours, theirs in both if (ours.optimum, theirs.optimum) != (None, None)]
    speedup = f"{statistics.geometric_mean(ratios):.1f}" if ratios else "unknown"
    return (
        f"{label}: of {len(pairs)}, railsat proves {sum(ours.optimum is not None for ours, _ in pairs)} and Gurobi "
        f"{sum(theirs.optimum is not None for _, theirs in both)} ({len(pairs) - len(both)} too large for its "
        f"licence); speedup {speedup}"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="+", type=Path)
    parser.add_argument("--railsat", default="target/release/railsat", help="the command to run")
    parser.add_argument("--limit", type=float, default=10, help="seconds for each solver on each case")
    arguments = parser.parse_args()
    # With big-M, the default tolerance on whole numbers would let two runs overlap.
    environment = gurobipy.Env(params={"OutputFlag": 0, "Threads": THREADS, "MIPGap": 0, "IntFeasTol": 1e-7})
    everything = []
    for objective in OBJECTIVES:
        pairs = []
        for path in arguments.files:
            ours = by_railsat(arguments.railsat, path, objective, arguments.limit)
            theirs = by_gurobi(environment, path, objective, arguments.limit)
            if theirs and None not in (ours.optimum, theirs.optimum) and ours.optimum != theirs.optimum:
                raise SystemExit(f"{path}, {objective}: railsat proves {ours.optimum}, and Gurobi {theirs.optimum}")
            pairs.append((ours, theirs))
        print(summary(objective, pairs), flush=True)
        everything += pairs
    print(summary("all", everything))


if __name__ == "__main__":
    main()
