import signal
import threading

import pytest

import railsat
from railsat import Dispatcher, Instance, Progress, Update

ENDLESS: railsat.Options = {"objective": "linear", "time_limit": 600, "threads": 1}


def test_another_thread_runs_during_a_solve_and_can_cancel_it(hard: Instance) -> None:
    found, cancel = threading.Event(), threading.Event()
    seen: list[Progress] = []

    def note(progress: Progress) -> None:
        seen.append(progress)
        if progress.solution is not None:
            found.set()

    def wait_and_cancel() -> None:
        found.wait(600)
        cancel.set()

    threading.Thread(target=wait_and_cancel, daemon=True).start()
    solution = railsat.solve(hard, on_progress=note, cancel=cancel, **ENDLESS)
    assert solution.status == "feasible" and solution.stats["solve_seconds"] < 600
    assert [progress.solution.objective for progress in seen if progress.solution][-1] == solution.objective


def test_ctrl_c_interrupts_a_solve(hard: Instance) -> None:
    # The timer's thread can only send the signal if the interpreter lock is free.
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            threading.Timer(0.2, signal.raise_signal, [signal.SIGINT]).start()
            railsat.solve(hard, objective="linear", time_limit=float("inf"))
    finally:
        signal.signal(signal.SIGINT, previous)


def test_an_interrupted_update_is_not_kept(pair: Instance) -> None:
    def interrupt(_: Progress) -> None:
        raise KeyboardInterrupt

    dispatcher = Dispatcher(pair, **ENDLESS)
    before = dispatcher.instance
    with pytest.raises(KeyboardInterrupt):
        dispatcher.apply(Update.hold("a", "AB", 500), on_progress=interrupt)
    assert (dispatcher.instance, dispatcher.solution.objective) == (before, 90)


def test_a_dispatcher_refuses_a_second_caller(pair: Instance) -> None:
    dispatcher = Dispatcher(pair)
    with pytest.raises(RuntimeError):
        dispatcher.apply(Update.advance(5), on_progress=lambda _: dispatcher.undo())
    assert dispatcher.now is None
