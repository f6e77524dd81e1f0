import doctest
import multiprocessing
import pickle
import re
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path
from typing import Any

import pytest

import railsat
from railsat import Builder, Event, Instance, Train, Visit


def cost(builder: Builder) -> int | None:
    return railsat.solve(builder.build(), objective="linear").objective


def two() -> Builder:
    return Builder().train(Train("a", 0).run("X", 100)).train(Train("b", 0).run("Y", 40))


def test_the_documented_examples_run(tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    assert doctest.testmod(railsat).failed == 0
    tests = Path(__file__).parent
    page = (tests / "project" / "docs" / "python.md").read_text() + (tests.parent / "README.md").read_text()
    blocks = re.findall(r"```python\n(.*?)```", page, re.DOTALL)
    assert blocks
    monkeypatch.chdir(tmp_path)
    exec("\n".join(blocks), {"__name__": "docs"})


@pytest.mark.parametrize("backend", ["cadical", "minisat"])
def test_a_solution_has_all_its_parts(pair: Instance, backend: Any) -> None:
    solution = railsat.solve(
        pair, then="linear", backend=backend, filters="all", threads=1, seed=3, time_limit=float("inf")
    )
    assert (solution.status, solution.objective, solution.lower_bound, solution.then_objective) == ("optimal", 1, 1, 90)
    first = solution.train("b").visits[0]
    assert (first.resources, first.enter, first.leave, solution.train("b").delay) == (["AB"], 100, 200, 90)
    assert [(hold.train, hold.start, hold.seconds) for hold in solution.holds] == [("b", 10, 90)]
    assert solution.delay_reason("b").chain[0]["cause"]["train"] == "a"
    assert solution.stats["solve_seconds"] > 0
    assert str(solution).startswith("Optimal")
    assert "<svg" in solution.to_svg() and "<html" in solution.to_html() and "\nb," in solution.to_csv()


def test_each_rule_binds() -> None:
    a, b = Event("a", resource="X"), Event("b", resource="Y")
    assert cost(two()) == 0
    assert cost(two().closure("X", 50, 70)) == 70
    assert cost(two().conflict("X", "Y")) == 40
    assert cost(two().link(Event("a", "leave", resource="X"), b, at_least=5)) == 105
    assert cost(two().separation(a, b, 30, 20)) == 20
    assert cost(two().group([{"train": "a", "resource": "X"}], [{"train": "b", "resource": "Y"}])) == 60
    assert cost(two().train(Train("c", 0).run("X", 1)).order("a", "c")) == 100


def test_routes_and_clock_times() -> None:
    builder = Builder()
    main, loop = [Visit(resources="main", duration=100)], [Visit(resources=["loop", "points"], duration=130)]
    for name in "ab":
        builder.train(Train(name, "08:00").either(main, loop).either([], [Visit(resources="depot", duration=9)]))
    assert cost(builder) == 30
    assert cost(Builder().train(Train("a", 50).run("X", 10, earliest=20).stop("B", arrival=0))) == 60


def test_infeasibility_is_a_status_with_a_reason(pair: Instance) -> None:
    instance = two().train(Train("c", 0).run("X", 1)).order("a", "c").order("c", "a").build()
    solution = railsat.solve(instance)
    assert (solution.status, solution.objective, solution.trains) == ("infeasible", None, [])
    assert str(solution).startswith("Infeasible")
    why = railsat.explain_infeasibility(instance)
    assert why is not None and (why.trains, len(why.rules), why.irreducible) == (["a", "c"], 2, True)
    assert railsat.explain_infeasibility(pair) is None


def test_mistakes_raise_with_the_cause(pair: Instance, tmp_path: Path) -> None:
    with pytest.raises(railsat.ReadError, match="trians") as caught:
        Instance.parse('{"railsat": 1,\n"trians": []}')
    assert pickle.loads(pickle.dumps(caught.value)).line == 2
    with pytest.raises(railsat.InvalidError, match="negative"):
        Builder().train(Train("a", 0).run("X", -1)).build()
    with pytest.raises(FileNotFoundError):
        pair.write(tmp_path / "no folder" / "file")
    with pytest.raises(TypeError, match=r"Instance\.read"):
        railsat.solve("file.json")
    with pytest.raises(TypeError, match="timelimit"):
        railsat.solve(pair, timelimit=1)
    for key, value in dict(objective="cubic", measure="first", backend="z3", filters="ac9", time_limit=-1).items():
        with pytest.raises(ValueError, match=str(value)):
            railsat.solve(pair, **{key: value})


def test_files_are_read_disturbed_and_written(tmp_path: Path) -> None:
    (tmp_path / "day.csv").write_text("train,station,arrival,departure\n7,Moss,,08:00\n7,Ski,08:20,\n")
    late = Instance.read(tmp_path / "day.csv").disturbed("7 is 10 min late at Moss")
    late.write(tmp_path / "late.json")
    assert Instance.read(tmp_path / "late.json") == late
    assert (late.trains, late.stations, railsat.solve(late).train("7").delay) == (["7"], ["Moss", "Ski"], 600)


def test_instances_and_results_cross_processes(pair: Instance) -> None:
    with ProcessPoolExecutor(1, mp_context=multiprocessing.get_context("spawn")) as pool:
        solution = pool.submit(partial(railsat.solve, objective="linear"), pair).result()
        failure = pool.submit(Instance.parse, "{").exception()
    assert (solution.objective, solution.instance, solution.delay_reason("b").delay) == (90, pair, 90)
    assert isinstance(failure, railsat.ReadError)
    for value in [solution, solution.trains, solution.holds, solution.delay_reason("b")]:
        assert pickle.loads(pickle.dumps(value)) == value
