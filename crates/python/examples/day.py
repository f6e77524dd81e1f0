"""A day of trains under random delays, dispatched by railsat and by first come, first served.

Run it as `python day.py [SEED]`. The line has eight stations on a single track, and a train each way every 30 minutes.
"""

import random
import sys
from collections.abc import Iterable
from itertools import pairwise

import railsat
from railsat import Builder, Train, Update

STATIONS = ["Alder", "Birch", "Cedar", "Dogwood", "Elm", "Fir", "Hazel", "Larch"]
SECTIONS = list(zip(map("-".join, pairwise(STATIONS)), [300, 420, 360, 480, 300, 420, 360], strict=True))
STOP = 45
MARGIN = 30  # in the timetable, on each section
OPTIONS: railsat.Options = {"objective": "linear", "threads": 1}


def network() -> Builder:
    """The line without trains. Its two ends hold any number, the other stations two."""
    builder = Builder(clock=True)
    for station in STATIONS:
        builder.station(station, tracks=2 if station in STATIONS[1:-1] else None)
    for section, _ in SECTIONS:
        builder.resource(section)
    return builder


def service(number: int, late_at: str | None = None, delay: int = 0) -> tuple[Train, dict[str, int]]:
    """A train of the timetable, perhaps late at one station, and its planned departures. Every third one is fast."""
    direction = 1 if number % 2 == 0 else -1
    *stations, terminus = STATIONS[::direction]
    time, departures = number * 900, {}
    train = Train(str(number), time - STOP)
    for station, (section, seconds) in zip(stations, SECTIONS[::direction], strict=True):
        running_time = seconds * 3 // 4 if number % 3 == 0 else seconds
        train.stop(station, STOP).run(section, running_time, earliest=time + (delay if station == late_at else 0))
        departures[station] = time
        time += running_time + MARGIN + STOP
    return train.stop(terminus, arrival=time - STOP), departures


def print_row(name: str, seconds: Iterable[int]) -> None:
    delays = list(seconds)
    late = sum(delay > 300 for delay in delays)
    print(f"{name:26}{sum(delays) // 60:>10} min{max(delays) // 60:>10} min{late:>11} trains")


def main(seed: int) -> None:
    rng = random.Random(seed)
    # What the dispatcher hears, and when: of a train an hour ahead, of a delay when the train should leave.
    news: list[tuple[int, Update]] = []
    whole_day = network()
    for number in range(6 * 4, 22 * 4):
        train, departures = service(number)
        station, delay = rng.choice(list(departures)), rng.choice([0, rng.randrange(60, 900)])
        news.append((number * 900 - 3600, Update.add_train(train)))
        news.append((departures[station], Update.hold_at(str(number), station, departures[station] + delay)))
        whole_day.train(service(number, station, delay)[0])

    dispatcher = railsat.Dispatcher(network().build(), **OPTIONS)
    delays: dict[str, int] = {}
    changes = 0
    for time, update in sorted(news, key=lambda item: item[0]):
        dispatcher.apply(Update.advance(time))
        answer = dispatcher.apply(update)
        changes += len(answer.changes)
        # Finished trains leave the plan, so the last word on each is kept here.
        delays |= {plan.id: plan.delay for plan in answer.trains}

    # First come, first served never looks ahead, so it gains nothing from knowing all delays at the start.
    unmanaged = railsat.first_come_first_served(whole_day.build(), **OPTIONS)

    print(f"{len(delays)} trains, {len(news)} updates, {changes} decisions changed")
    print(f"{'':26}{'total delay':>14}{'worst':>14}{'over 5 min late':>18}")
    print_row("railsat", delays.values())
    print_row("first come, first served", (plan.delay for plan in unmanaged.trains))


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 1)
