"""The keyword arguments that several calls share. They mean what they do on the command line."""

import datetime
from collections.abc import Mapping, Sequence
from os import PathLike
from typing import Literal, TypeAlias, TypedDict

Path: TypeAlias = str | PathLike[str]
ResultFormat: TypeAlias = Literal["json", "csv", "xlsx", "visits", "displib", "realtime", "html", "svg"]


class ReadOptions(TypedDict, total=False):
    """What a reader needs to know beyond the file."""

    infrastructure: Path | None
    """The path of an infrastructure file, or "infer"; for an XML snapshot, "simple" or "full"."""
    disturbances: str | Sequence[str]
    """In words, such as "R1 is 10 min late at Moss"."""
    disturbance_file: Path
    """A text file with a disturbance on each line."""
    allow: str | Sequence[str]
    """What may be done besides waiting, such as "cancel=45m,short-turn"."""
    skip_bad_trains: bool
    """Goes on without the trains that cannot be read; `Instance.notes` names them."""
    columns: str | Mapping[str, str]
    """A sheet's headings where they are not the known ones, such as {"train": "Working"}."""
    sheets: str | Sequence[str]
    """The sheets of a workbook that are read."""
    encoding: str
    """That of text which is not Unicode, such as "windows-1250"."""
    now: int | str
    """What time it is, in seconds or as "08:15"; see `Instance.as_of`."""
    recovery: float
    """The share of its running time that a late train can make up, such as 0.05."""
    date: str | datetime.date
    """The service date of a GTFS feed. By default it is that of `realtime`."""
    realtime: Path | bytes
    """GTFS-Realtime trip updates, as a path or as content. Their timestamp sets the clock."""
    routes: str | Sequence[str]
    """Only these routes of a feed are rescheduled, and the `trips`."""
    trips: str | Sequence[str]
    hours: tuple[int | str, int | str]
    """Only trains that run at some time between these two, such as ("06:00", "10:00")."""
    without_routes: str | Sequence[str]
    """Routes that are no trains, such as replacement buses."""
    without_trips: str | Sequence[str]
    connections: bool
    """Trains wait for each other at a feed's timed transfers."""


class Options(TypedDict, total=False):
    """What a solve minimises, and with what means."""

    objective: str
    """"file", "steps[:A,B,C]", "stairs[:S]" or "linear". By default "file" if there are costs, else "steps"."""
    measure: Literal["final", "stops", "everywhere"]
    then: str
    """A second objective, minimised among the optima of the first."""
    time_limit: float
    """Seconds; by default 30."""
    memory_limit: int
    """Megabytes. Near it, the solver gives up the proof and goes on improving the schedule."""
    threads: int
    backend: Literal["cadical", "minisat"]
    filters: str
    """"none", "all", or names parted by commas."""
    seed: int


class WriteOptions(TypedDict, total=False):
    """How a result is laid out."""

    match_input: bool
    """CSV gets the delimiter, the decimal mark and the byte-order mark of the timetable that was read."""
    trains_across: bool
    """CSV and workbooks have stations down and trains across."""
    between: tuple[str, str]
    """Pictures show the line between these two stations."""
    diagram_of: str
    """Pictures show the line of this route of a feed, or of this train."""
    along: str
    """Pictures show the occupation along this train's route."""


class GenerateOptions(TypedDict, total=False):
    """What kind of line is generated."""

    seed: int
    trains: int
    stations: int
    double_track: float
    """The share of sections that have double track."""
    limited_stations: bool
    delayed: float
    """The share of trains that start late."""
    delay: int
    """Their mean delay in seconds."""
