import pickle
from pathlib import Path

import pytest

import railsat
from railsat import Dispatcher, Instance, OrderChange, RouteChange, Train, Update


def test_every_update_is_taken(pair: Instance) -> None:
    dispatcher = Dispatcher(pair, objective="linear")
    for update, cost in [
        (Update.order("b", "a"), 110),
        (Update.lift_order("b", "a"), 90),
        (Update.cancel_train("b"), 0),
        (Update.hold_in_place("a", 2), 2),
        (Update.hold("a", "AB", 5), 5),
        (Update.hold_at("a", "B", "00:02"), 20),
        (Update.running_time("a", "BC", 110), 30),
        (Update.priority("a", 2), 60),
        (Update.close("BC", None, 130), 80),
        (Update.reopen("BC"), 60),
        (Update.add_train(Train("c", 10).run("AB", 200)), 155),
        ({"op": "cancel_train", "train": "c"}, 60),
        (Update.advance(50), 60),
        (Update.position("a", "B", 140), 100),
        (Update.not_started("a"), 300),
    ]:
        assert dispatcher.apply(update).objective == cost, update
    assert (dispatcher.undo().objective, dispatcher.now) == (100, 140)


def test_a_what_if_lists_changes_and_keeps_nothing(pair: Instance) -> None:
    dispatcher = Dispatcher(pair, objective="linear")
    before = dispatcher.solution
    answer = pickle.loads(pickle.dumps(dispatcher.what_if(Update.priority("b", 5))))
    change = answer.changes[0]
    assert isinstance(change, OrderChange) and (change.first, change.second, answer.objective) == ("b", "a", 110)
    [track] = before.train("a").visits[1].resources
    other = "B/1" if track == "B/2" else "B/2"
    assert RouteChange("a", [track], [other]) in dispatcher.what_if(Update.close(track, 0, 999)).changes
    assert dispatcher.solution == before


def test_a_bad_update_changes_nothing(pair: Instance) -> None:
    dispatcher = Dispatcher(pair)
    dispatcher.apply(Update.advance(50))
    before = dispatcher.instance
    for update, error in [
        (Update.hold("z", "AB", 5), railsat.UnknownNameError),
        (Update.advance(49), railsat.RefusedError),
        ({"op": "advance", "to": 60, "speed": 2}, railsat.InvalidError),
    ]:
        with pytest.raises(error):
            dispatcher.apply(update)
    assert dispatcher.instance == before


def test_a_saved_state_resumes(pair: Instance, tmp_path: Path) -> None:
    dispatcher = Dispatcher(pair, objective="linear")
    dispatcher.apply(Update.position("b", "AB", 250))
    dispatcher.save(tmp_path / "state.json")
    resumed = Dispatcher(Instance.read(tmp_path / "state.json"), objective="linear")
    assert (resumed.solution.objective, resumed.now) == (240, 250)


def test_a_journal_brings_back_the_plan(pair: Instance, tmp_path: Path) -> None:
    journal = tmp_path / "day.jsonl"
    first = Dispatcher(pair, objective="linear", journal=journal, strict=True)
    first.apply(Update.batch([Update.position("a", "AB", 5, at=20), Update.not_started("b", at=20)]))
    second = Dispatcher(pair, objective="linear", journal=journal, strict=True)
    assert (second.now, second.solution.objective) == (20, first.solution.objective)
    assert "repeat" in second.apply(Update.position("a", "AB", 5, at=20)).notes[0]
    assert second.what_changed["changed_trains"] == []


def test_a_price_or_a_lock_keeps_the_order(pair: Instance) -> None:
    for dispatcher in [
        Dispatcher(pair, objective="linear", change_price=1000),
        Dispatcher(pair, objective="linear", lock="10m"),
    ]:
        dispatcher.apply(Update.advance(0))
        answer = dispatcher.apply(Update.hold("a", "AB", 50))
        assert (answer.status, dispatcher.what_changed["change_cost"]) == ("feasible", 0)
