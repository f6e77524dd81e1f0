"""Programs written for the first release keep working. `released.txt` lists its names, with their parameters."""

import inspect
import pickle
from pathlib import Path

import pytest

import railsat
from railsat import Builder, Event, Instance, Solution, Train, Visit

RELEASED = (Path(__file__).parent / "released.txt").read_text().splitlines()


@pytest.mark.parametrize("line", RELEASED)
def test_names_keep_their_parameters_and_defaults(line: str) -> None:
    path, *parameters = line.split()
    name, _, member = path.partition(".")
    assert name in railsat.__all__
    found = getattr(railsat, name)
    if member and not any(member in getattr(kind, "__annotations__", {}) for kind in found.__mro__):
        found = getattr(found, member)
    if not parameters:
        return
    now = {name: one for name, one in inspect.signature(found).parameters.items() if name != "self"}
    positional = parameters[: parameters.index("*")] if "*" in parameters else parameters
    assert list(now)[: len(positional)] == [one.partition("=")[0] for one in positional]
    for name, has_default, default in (one.partition("=") for one in parameters if one != "*"):
        if name not in now:
            assert name in railsat.ReadOptions.__annotations__ and "options" in now
        elif has_default:
            assert repr(now[name].default) == default


def test_a_program_gives_the_same_answers() -> None:
    local = Train("local", "08:00").stop("A").run("A-B", "5m").stop("B", 30, departure="08:06").run("B-C", 240)
    routes = [Visit(resources="B-C", duration=180)], [Visit(resources=["bypass"], duration=400, id="around")]
    express = Train("express", "08:04", weight=3).either(*routes).stop("B").run("A-B", 200).stop("A", arrival="08:11")
    builder = Builder("day").station("B", tracks=["up", "down"], km=4).train(local.stop("C", arrival="08:10"))
    builder.train(express.stays()).closure("bypass", 0, "09:00").order("local", "express", "A-B")
    instance = builder.link(Event("local", station="B"), Event("express", "leave", station="B"), at_least=60).build()
    assert instance.resources == ["A-B", "B-C", "bypass", "B/up", "B/down"]
    assert instance.to_json().startswith('{\n  "railsat": 1,')
    assert Instance.parse(instance.to_json(), infrastructure=None) == instance

    solution = railsat.solve(instance, objective="linear", measure="final", then=None, threads=1)  # type: ignore[arg-type]
    assert (solution.status, solution.objective, solution.lower_bound) == ("optimal", 60, 60)
    assert [visit.visit for visit in solution.train("express").visits][:2] == [0, 1]
    assert [(hold.train, hold.seconds) for hold in solution.holds] == [("local", 60)]
    assert railsat.solve(instance).objective == 1


def test_a_solution_pickled_by_the_first_release_opens(pair: Instance) -> None:
    solved = railsat.solve(pair, objective="linear")

    class Stored:
        def __reduce__(self) -> tuple[object, ...]:
            return object.__new__, (Solution,), {"instance": pair, "_json": solved.to_json()}

    opened = pickle.loads(pickle.dumps(Stored()))
    assert (opened, opened.objective, opened.to_csv()) == (solved, 90, solved.to_csv())
    assert str(opened).startswith("Optimal: cost 90.")
