"""Python values to and from the JSON that crosses to the library."""

import json
import operator
from dataclasses import dataclass, field, fields
from typing import Any, TypeAlias, TypeVar

_Record = TypeVar("_Record")

Time: TypeAlias = int | str
"""Whole seconds, or text: a clock time such as "08:15", or a duration such as "5min"."""


def given(**fields: Any) -> dict[str, Any]:
    """The fields that are not None."""
    return {key: value for key, value in fields.items() if value is not None}


def dumps(value: Any) -> str:
    """Also takes the integers of NumPy and its like."""
    return json.dumps(value, default=operator.index, allow_nan=False)


@dataclass(frozen=True)
class Worded:
    """A record that prints as the library words it."""

    text: str = field(repr=False)

    def __str__(self) -> str:
        return self.text


def record(kind: type[_Record], data: dict[str, Any], **more: Any) -> _Record:
    """A dataclass from a JSON object, which may have further keys."""
    data = data | more
    return kind(**{part.name: data[part.name] for part in fields(kind)})  # type: ignore[arg-type]
