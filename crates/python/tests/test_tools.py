"""What the command does beside solving, and the builder's railway."""

import pickle
from pathlib import Path

import pytest

import railsat
from railsat import Builder, Event, Instance, Train, Visit

SHEET = "Zug;Ort;arrival;departure\nR1;Plđ;;08:00\nR1;Ost;08:10;\nR2;Ost;;noon\nR2;Plđ;09:10;\n".encode("windows-1250")


def test_a_sheet_is_read_and_answered_in_its_own_ways(tmp_path: Path) -> None:
    columns = {"train": "Zug", "station": "Ort"}
    instance = Instance.parse(
        SHEET, columns=columns, encoding="windows-1250", skip_bad_trains=True, disturbances="R1 is 90 s late"
    )
    assert instance.trains == ["R1"] and any("left out" in note for note in instance.notes)
    solution = railsat.solve(instance, objective="linear")
    assert "R1;Plđ;" in solution.to_csv(match_input=True)
    solution.write(tmp_path / "new.xlsx", trains_across=True)
    assert Instance.read(tmp_path / "new.xlsx").stations == instance.stations
    with pytest.raises(TypeError, match="colums"):
        Instance.parse(SHEET, colums=columns)  # type: ignore[call-arg]


def test_schedules_are_checked(pair: Instance) -> None:
    solution = railsat.solve(pair, objective="linear")
    verdict = railsat.check(pair, solution.render("visits"), objective="linear")
    assert (verdict.valid, verdict.objective) == (True, 90) and verdict.solution is not None
    assert pickle.loads(pickle.dumps(verdict)) == verdict
    rejected = railsat.check(pair.disturbed("a is 5 s late"), solution.to_json(), objective="linear")
    assert not rejected.valid and rejected.violations[0] in str(rejected)


def test_an_instance_is_examined_and_handed_on(pair: Instance) -> None:
    conflicts = pair.conflicts()
    assert conflicts[0].trains == ["a", "b"] and "if nobody acts" in str(conflicts) and "<svg" in conflicts.to_svg()
    assert pickle.loads(pickle.dumps(conflicts)) == conflicts
    assert not railsat.run_filters(pair).inconsistent
    assert railsat.solve(Instance.parse(pair.priced(objective="linear").convert("displib").text)).objective == 90
    with pytest.raises(railsat.RefusedError):
        pair.convert("lines")
    assert "Minimize" in railsat.export(pair, "lp", objective="linear").text
    assert len(Instance.generate(trains=5, limited_stations=True).trains) == 5


def test_trains_follow_each_other_through_a_section() -> None:
    def cost(following: int | None) -> int | None:
        builder = Builder().section("A", "B", tracks=2, following=following)
        for name in "ab":
            builder.train(Train(name, 0).stop("A").between("A", "B", 300).stop("B"))
        return railsat.solve(builder.build(), objective="linear").objective

    assert (cost(None), cost(60)) == (300, 60)


def test_a_unit_keeps_its_platform() -> None:
    def cost(keep_platform: bool) -> int | None:
        builder = Builder().station("B", tracks=1, headway=120, latitude=59.5, longitude=10.25).section("A", "B")
        builder.train(Train("out", 0).stop("A").between("A", "B", 300).stop("B"))
        builder.train(Train("back", 0).visit(Visit(station="B", earliest=300)).between("B", "A", 300).stop("A"))
        builder.unit("out", "back", at_least=60, keep_platform=keep_platform)
        return railsat.solve(builder.build(), objective="linear").train("back").delay

    assert (cost(False), cost(True)) == (120, 60)


def test_prices_requirements_and_several_ends() -> None:
    feeder = Train("feeder", 500).stop("B").either([Visit(resources="x")], [Visit(resources="y")]).stays()
    waiting = Train("waiting", 0).visit(Visit(station="B", departure=0, leave_costs="linear")).run("z", 10)

    def solved(price: int) -> railsat.Solution:
        builder = Builder().train(feeder).train(waiting).connection("feeder", "waiting", "B", price=price)
        builder.requirement({"train": "waiting", "resource": "z"}, {"train": "feeder", "resource": "y"})
        builder.link(Event("feeder", resource=["x", "y"]), Event("feeder", station="B"), at_most=0)
        return railsat.solve(builder.build())

    assert (solved(70).objective, solved(900).objective) == (70, 500)
    assert solved(70).train("feeder").visits[-1].resources == ["y"]
