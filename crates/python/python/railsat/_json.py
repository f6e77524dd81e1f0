"""Python values as the JSON that the library reads."""

import json
import operator
from typing import Any, TypeAlias

Time: TypeAlias = int | str
"""Whole seconds, or text: a clock time such as "08:15", or a duration such as "5min"."""


def given(**fields: Any) -> dict[str, Any]:
    """The fields that are not None."""
    return {key: value for key, value in fields.items() if value is not None}


def dumps(value: Any) -> str:
    """Also takes the integers of NumPy and its like."""
    return json.dumps(value, default=operator.index, allow_nan=False)
