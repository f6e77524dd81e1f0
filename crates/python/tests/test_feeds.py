"""GTFS feeds, their realtime updates, and the inference of tracks."""

import csv
import datetime
import io
import pathlib
from zoneinfo import ZoneInfo

import pytest
from google.transit import gtfs_realtime_pb2 as realtime

import railsat

FEED = pathlib.Path(__file__).parent / "project" / "instances" / "feed"
MIDNIGHT = int(datetime.datetime(2026, 3, 11, tzinfo=ZoneInfo("Europe/London")).timestamp())
NOW = 7 * 3600 + 30 * 60


def seconds(clock: str) -> int:
    return sum(int(part) * unit for part, unit in zip(clock.split(":"), (3600, 60, 1), strict=False))


def updates() -> bytes:
    """R1 is 12 minutes late, L9 is cancelled, and L11 passes Tanfold and ends at Pinewell."""
    message = realtime.FeedMessage(header={"gtfs_realtime_version": "2.0", "timestamp": MIDNIGHT + NOW})
    late = [{"stop_id": "OAK", "arrival": {"delay": 720}}]
    skipped = [{"stop_id": stop, "schedule_relationship": "SKIPPED"} for stop in ("TAN", "QUA", "RUS")]
    message.entity.add(id="a", trip_update={"trip": {"trip_id": "R1"}, "stop_time_update": late})
    message.entity.add(id="b", trip_update={"trip": {"trip_id": "L9", "schedule_relationship": "CANCELED"}})
    message.entity.add(id="c", trip_update={"trip": {"trip_id": "L11"}, "stop_time_update": skipped})
    return message.SerializeToString()


def test_googles_bindings_read_our_forecast_and_its_times_are_the_csvs(tmp_path: pathlib.Path) -> None:
    instance = railsat.Instance.read(FEED, realtime=updates())
    assert instance.now == NOW
    solution = railsat.solve(instance, threads=1)
    solution.write(tmp_path / "new.pb")
    forecast = realtime.FeedMessage.FromString((tmp_path / "new.pb").read_bytes())
    assert forecast.IsInitialized()
    assert forecast.header.timestamp == MIDNIGHT + NOW

    rows = {(row["trip_id"], row["stop_id"]): row for row in csv.DictReader(io.StringIO(solution.to_csv()))}
    trips = {entity.trip_update.trip.trip_id: entity.trip_update for entity in forecast.entity}
    assert "L1" not in trips
    assert trips["L9"].trip.schedule_relationship == realtime.TripDescriptor.CANCELED
    assert rows["L9", "OAK"]["note"] == "cancelled"
    assert trips["R1"].stop_time_update[0].arrival.delay == 780, "three minutes behind L5"
    skipped, compared = [], 0
    for trip_id, trip in trips.items():
        assert trip.trip.start_date == "20260311"
        for stop in trip.stop_time_update:
            row = rows[trip_id, stop.stop_id]
            assert int(row["stop_sequence"]) == stop.stop_sequence
            if stop.schedule_relationship == stop.SKIPPED:
                skipped.append((trip_id, stop.stop_id, row["note"]))
                continue
            for name in ("arrival", "departure"):
                assert stop.HasField(name) == bool(row[f"new {name}"])
                if stop.HasField(name):
                    time = seconds(row[f"new {name}"])
                    assert getattr(stop, name).time == MIDNIGHT + time
                    assert getattr(stop, name).delay == time - seconds(row[f"planned {name}"])
                    compared += 1
    assert skipped == [("L11", stop, "not served") for stop in ("TAN", "QUA", "RUS")]
    assert compared > 200


def test_a_trip_that_turns_on_both_sides_of_a_closure_carries_nobody_across() -> None:
    closure = "Oakby-Pinewell is closed from 08:00 to 10:30"
    instance = railsat.Instance.read(FEED, date="2026-03-11", trips=["L9", "L10"], disturbances=closure, allow="all")
    forecast = realtime.FeedMessage.FromString(railsat.solve(instance, threads=1).render("realtime"))
    first, second = (entity.trip_update for entity in forecast.entity if entity.trip_update.trip.trip_id == "L9")
    assert [stop.stop_id for stop in first.stop_time_update if not stop.schedule_relationship] == ["PEL", "TAN", "OAK"]
    assert [stop.stop_id for stop in second.stop_time_update if not stop.schedule_relationship] == ["PIN", "QUA", "RUS"]
    assert len(first.stop_time_update) == len(second.stop_time_update) == 6
    assert second.trip.schedule_relationship == realtime.TripDescriptor.DUPLICATED
    assert (second.trip_properties.trip_id, second.trip_properties.start_time) == ("L9 (second part)", "08:00:00")


def test_keywords_choose_the_trains() -> None:
    day = datetime.date(2026, 3, 11)
    assert railsat.Instance.read(FEED, date=day, routes="Regional", hours=("06:00", "07:30")).trains == ["R2", "R1"]
    assert railsat.Instance.read(FEED, date="2026-03-11", without_routes="L", trips=["R3"]).trains == ["R3"]
    with pytest.raises(railsat.ReadError, match="from 2026-01-01 to 2026-12-31"):
        railsat.Instance.read(FEED)


def test_inferred_tracks_can_be_given_back(tmp_path: pathlib.Path) -> None:
    inferred = railsat.infer(FEED)
    assert "Rushey,Saltmere,1,180" in inferred.text
    assert inferred.notes[0].startswith("Tracks of 8 sections")
    (tmp_path / "tracks.csv").write_text(inferred.text)
    instance = railsat.Instance.read(FEED, date="2026-03-11", infrastructure=tmp_path / "tracks.csv", recovery=0.05)
    assert railsat.solve(instance, threads=1).objective == 0
