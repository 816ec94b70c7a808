"""The options of `Database.project` that link two memberships only if they are near in time, or overlap."""

from __future__ import annotations

import datetime as dt
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal

import numpy as np

from .._errors import QueryError
from .parameters import sort_parameters
from .query_text import spell_number

Within = dt.timedelta | np.timedelta64 | float

_MICROSECONDS = {"day": 86_400_000_000, "hour": 3_600_000_000, "minute": 60_000_000, "second": 1_000_000}


@dataclass(frozen=True)
class Timing:
    """When each membership takes place: at the time in one column, or between those in two."""

    columns: tuple[str, ...]
    within: Within | None = None  # the greatest distance between two times, if there is one column

    def conditions(self, source: Sequence[str], target: Sequence[str]) -> list[str]:
        """Return what holds of two memberships that meet, given the variables of each one's columns."""
        if self.within is None:
            return [f"{source[0]} <= {target[1]}", f"{target[0]} <= {source[1]}"]
        distance = _spell_duration(self.within) if _is_duration(self.within) else spell_number("within", self.within)
        return [f"abs({source[0]} - {target[0]}) <= {distance}"]

    def misfit(self, error: QueryError) -> TypeError | None:
        """Return what to raise instead of an error which says that the distance does not suit the column.

        Only the planner can tell, because a column of text, or any column in SQLite, may hold times or numbers.
        """
        if self.within is None or "compared with a duration" not in str(error):
            return None
        (column,) = self.columns
        if _is_duration(self.within):
            microseconds = _in_microseconds(self.within)
            seconds, milliseconds = (Decimal(microseconds) / unit for unit in (1_000_000, 1000))
            return TypeError(
                f"within is a duration, but the column {column!r} does not hold times. Pass a number in the column's "
                f"own unit: within={seconds:f} if it holds seconds, or within={milliseconds:f} if it holds milliseconds"
            )
        return TypeError(
            f"the column {column!r} holds times, so within={self.within} needs a unit. Pass a duration, such as "
            f"within=datetime.timedelta(seconds={self.within})"
        )


def choose_timing(time: str | None, within: Within | None, during: Sequence[str] | None) -> Timing | None:
    """Check the arguments of `project`, and return None if it is given none of them."""
    if during is not None:
        if time is not None or within is not None:
            raise ValueError(
                "during cannot go with time or within. Pass time and within for rows that each have one time, or "
                "during for rows that each have a start and an end"
            )
        if not isinstance(during, (tuple, list)) or [isinstance(name, str) for name in during] != [True, True]:
            raise TypeError(
                f'during must name two columns, the start and the end, as in ("from", "to"), not {during!r}'
            )
        return Timing(tuple(during))
    if time is None and within is None:
        return None
    if time is None:
        raise ValueError('within needs time, the column that says when each row took place, as in time="at"')
    if not isinstance(time, str):
        raise TypeError(f"time must be the name of one column, not {time!r}. For a start and an end, pass during")
    if within is None:
        raise ValueError("time needs within, the greatest distance between two rows: a timedelta, or a number")
    if isinstance(within, str):
        raise TypeError(f"within must be a duration such as datetime.timedelta(minutes=5), or a number, not {within!r}")
    return Timing((time,), within)


def _is_duration(within: Within) -> bool:
    return isinstance(within, (dt.timedelta, np.timedelta64))


def _in_microseconds(within: Within) -> int:
    return int(sort_parameters({"within": within})["durations"]["within"])


def _spell_duration(within: Within) -> str:
    """Write a duration into the rules, so that the graph's query runs again without parameters."""
    microseconds = _in_microseconds(within)
    if microseconds < 0:
        raise ValueError(f"within cannot be negative, but it is {within!r}")
    if microseconds == 0:
        return "0 seconds"
    for unit, length in _MICROSECONDS.items():
        count, rest = divmod(microseconds, length)
        if rest == 0:
            return f"{count} {unit}" if count == 1 else f"{count} {unit}s"
    milliseconds, rest = divmod(microseconds, 1000)
    return f"{milliseconds}.{rest:03} milliseconds" if rest else f"{milliseconds} milliseconds"
