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
from ._instance import Instance
from ._native import VERSION
from ._solution import (
    DelayReason,
    Hold,
    Infeasibility,
    OrderChange,
    PlannedVisit,
    Progress,
    RouteChange,
    Solution,
    TrainPlan,
)
from ._solve import Options, explain_infeasibility, first_come_first_served, solve

__version__ = VERSION
__all__ = [
    "Builder",
    "DelayReason",
    "Dispatcher",
    "Error",
    "Event",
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
    "RefusedError",
    "RouteChange",
    "Solution",
    "Train",
    "TrainPlan",
    "UnknownNameError",
    "Update",
    "Visit",
    "explain_infeasibility",
    "first_come_first_served",
    "solve",
]
