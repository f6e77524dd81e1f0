import os
import signal
import threading
from collections.abc import Callable
from pathlib import Path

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


def interrupt_soon(call: Callable[[], object]) -> None:
    # The timer's thread can only send the signal if the interpreter lock is free.
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            threading.Timer(0.2, signal.raise_signal, [signal.SIGINT]).start()
            call()
    finally:
        signal.signal(signal.SIGINT, previous)


def test_ctrl_c_interrupts_a_solve(hard: Instance) -> None:
    interrupt_soon(lambda: railsat.solve(hard, objective="linear", time_limit=float("inf")))


def test_ctrl_c_interrupts_first_come_first_served() -> None:
    crowded = Instance.generate(trains=1000, stations=30, limited_stations=True, delayed=1, delay=40_000)

    def for_ever() -> None:
        while True:
            railsat.first_come_first_served(crowded, time_limit=float("inf"))

    interrupt_soon(for_ever)


@pytest.mark.skipif(not hasattr(os, "mkfifo"), reason="there are no named pipes")
def test_ctrl_c_interrupts_a_wait_on_a_pipe(pair: Instance, tmp_path: Path) -> None:
    silent, unread = tmp_path / "silent", tmp_path / "unread"
    os.mkfifo(silent)
    os.mkfifo(unread)
    interrupt_soon(lambda: Instance.read(silent))
    interrupt_soon(lambda: pair.write(unread))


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
        dispatcher.apply(Update.hold("a", "AB", 500), on_progress=lambda _: dispatcher.undo())
    assert dispatcher.instance == Dispatcher(pair).instance
