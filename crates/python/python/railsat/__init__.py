"""Exact train rescheduling: the cheapest way to get disturbed trains through a network, with a proof.

>>> import railsat
>>> builder = railsat.Builder()
>>> builder = builder.train(railsat.Train("a", 0).run("bridge", 100)).train(railsat.Train("b", 60).run("bridge", 100))
>>> railsat.solve(builder.build(), objective="linear").objective
40
"""

from ._builder import Builder, Event, Train, Visit
from ._dispatcher import Dispatcher, Update
from ._errors import Error, InternalError, InvalidError, ReadError, RefusedError, UnknownNameError
from ._findings import Conflict, Conflicts, Findings, Written
from ._instance import Instance
from ._native import VERSION
from ._options import GenerateOptions, Options, ReadOptions, WriteOptions
from ._solution import (
    Charge,
    Decision,
    DelayReason,
    Hold,
    Infeasibility,
    OrderChange,
    PlannedVisit,
    Progress,
    RouteChange,
    Solution,
    TrainPlan,
    Waiting,
)
from ._solve import explain_infeasibility, first_come_first_served, solve
from ._tools import Verdict, check, export, infer, run_filters

__version__ = VERSION
__all__ = [
    "Builder",
    "Charge",
    "Conflict",
    "Conflicts",
    "Decision",
    "DelayReason",
    "Dispatcher",
    "Error",
    "Event",
    "Findings",
    "GenerateOptions",
    "Hold",
    "Infeasibility",
    "Instance",
    "InternalError",
    "InvalidError",
    "Options",
    "OrderChange",
    "PlannedVisit",
    "Progress",
    "ReadError",
    "ReadOptions",
    "RefusedError",
    "RouteChange",
    "Solution",
    "Train",
    "TrainPlan",
    "UnknownNameError",
    "Update",
    "Verdict",
    "Visit",
    "Waiting",
    "WriteOptions",
    "Written",
    "check",
    "explain_infeasibility",
    "export",
    "first_come_first_served",
    "infer",
    "run_filters",
    "solve",
]
