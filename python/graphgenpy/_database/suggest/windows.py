"""Proposes to link only the members of a group that were in it at about the same time."""

from __future__ import annotations

import datetime as dt
import math
import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np
import numpy.typing as npt

from ..._native.wire import Kind, as_list
from ..base import DatabaseBase
from ..catalog import Table
from . import names
from .candidates import Candidate, Window, expected_distinct
from .samples import Columns, Sample, read_again
from .schema import Schema
from .sketches import Numbers, Sketcher

_Seconds = npt.NDArray[np.float64]  # since 1970; NaN stands for NULL

_ROWS = 20_000
_WIDTHS = {
    "365 days": 31_536_000,
    "30 days": 2_592_000,
    "1 week": 604_800,
    "1 day": 86_400,
    "1 hour": 3_600,
    "1 minute": 60,
}
_MOST_KEPT_BY_A_WINDOW = 0.2  # of the paths. One that keeps more gives much the same graph as none
_MOST_KEPT_BY_PERIODS = 0.7  # these have no width to choose
_TIME_KINDS = (Kind.DATE, Kind.TIMESTAMP, Kind.INSTANT)
_EPOCH = dt.datetime(1970, 1, 1)
_ISO_TIME = re.compile(r"\d{4}-\d\d-\d\d([ T]\d\d:\d\d(:\d\d)?)?")
_UNIX_TIMES = (1e8, 4e9)  # in seconds, the years 1973 to 2096


@dataclass(frozen=True)
class _Times:
    """When each row of a sample begins and ends. The two are the same unless the table has periods."""

    sample: Sample
    window: Window  # without a width yet
    starts: _Seconds
    ends: _Seconds


class Windows:
    """Finds the windows for the candidates of one schema. The times of a table are read when they are first needed."""

    def __init__(self, db: DatabaseBase, schema: Schema, sketcher: Sketcher) -> None:
        self._db = db
        self._schema = schema
        self._sketcher = sketcher
        self._times: dict[str, _Times | None] = {}

    def narrowed(self, candidate: Candidate) -> Candidate | None:
        """Return the candidate with the widest window that drops most of its paths, if its memberships have times."""
        times = next(filter(None, map(self._times_of, self._tables_of_events(candidate))), None)
        if times is None:
            return None
        table = times.window.table
        sketch = self._sketcher.sketch(candidate, {**self._schema.samples, table: times.sample})
        starts, ends = times.starts[sketch.rows[table]], times.ends[sketch.rows[table]]
        timed = starts <= ends
        nodes, groups = sketch.sources[timed], sketch.targets[timed]
        starts, ends = starts[timed], ends[timed]
        if not len(nodes):
            return None
        scale = candidate.target.spread.rows / len(timed)
        everything = _estimate_meetings(nodes, groups, starts, np.full_like(ends, np.inf), scale)
        is_period = len(times.window.columns) == 2
        for width, seconds in ({"": 0} if is_period else _WIDTHS).items():
            kept = _estimate_meetings(nodes, groups, starts, ends + seconds, scale)
            if 0 < kept <= everything * (_MOST_KEPT_BY_PERIODS if is_period else _MOST_KEPT_BY_A_WINDOW):
                window = replace(times.window, width=width, seconds=seconds)
                paths = min(kept, candidate.paths)
                edges = expected_distinct(paths, candidate.edges)
                return replace(candidate, window=window, unwindowed=candidate, paths=paths, edges=edges)
        return None

    def _tables_of_events(self, candidate: Candidate) -> Iterator[str]:
        """Yield the tables that may say when a membership was: its base, and then those such as an invoice."""
        base = self._schema.samples[candidate.base]
        if candidate.kind != "shared" or candidate.source.steps[0].is_key or base.listed:
            return
        if not any(r.is_key and r.entity.labels for r in self._schema.references[candidate.base]):
            yield candidate.base
        for chain in (candidate.source, candidate.target):
            yield from (step.entity.table for step in chain.steps[:-1] if step.entity.table and not step.entity.labels)

    def _times_of(self, table: str) -> _Times | None:
        if table not in self._times:
            self._times[table] = self._read_times(self._schema.samples[table])
        return self._times[table]

    def _read_times(self, sample: Sample) -> _Times | None:
        columns = _time_columns(sample.table)
        timed = read_again(self._db, sample, columns, _ROWS) if columns else None
        if timed is None:
            return None
        types = {timed.type(column) for column in columns}
        seconds = [_in_seconds(as_list(timed.columns[column])) for column in columns]
        starts, ends = seconds[0], seconds[-1]
        if len(types) > 1 or starts is None or ends is None:
            return None
        (held,) = types
        kind = sample.table._kinds[sample.table.columns.index(columns[0])]
        is_open = len(columns) == 2 and bool(np.isnan(ends).any())
        window = Window(
            sample.table.name, columns, held, is_text=held is str and kind not in _TIME_KINDS, is_open=is_open
        )
        return _Times(timed, window, starts, np.nan_to_num(ends, nan=np.inf) if is_open else ends)


def _time_columns(table: Table) -> Columns:
    """Return the start and the end of a row's period, or else the time of the row, or else nothing."""
    kinds = dict(zip(table.columns, table._kinds, strict=True))
    times = [
        column
        for column, kind in kinds.items()
        if kind in _TIME_KINDS or (kind in (Kind.INTEGER, Kind.TEXT, Kind.NULL) and names.is_time(column))
    ]
    for start in times:
        for end in times:
            if names.is_start_and_end(start, end):
                return start, end
    events = [column for column in times if not names.is_other_time(column)]
    return tuple(sorted(events, key=names.is_time_of_entry)[:1])


def _in_seconds(values: Sequence[object]) -> _Seconds | None:
    """Return some times as numbers, unless one of the values is no time."""
    with suppress(ValueError):
        return np.fromiter(map(_seconds_of, values), np.float64, len(values))
    return None


def _seconds_of(value: object) -> float:
    match value:
        case None:
            return math.nan
        case dt.datetime():
            return (value.replace(tzinfo=None) - _EPOCH).total_seconds()
        case dt.date():
            return (value - _EPOCH.date()).total_seconds()
        case str() if found := _ISO_TIME.match(value):
            return _seconds_of(dt.datetime.fromisoformat(found[0]))
        case int() if _UNIX_TIMES[0] < value < _UNIX_TIMES[1]:
            return value
    raise ValueError(f"{value!r} is not a time")


def _estimate_meetings(nodes: Numbers, groups: Numbers, starts: _Seconds, ends: _Seconds, scale: float) -> float:
    """Estimate how many pairs of rows of two nodes meet in a group, in a table with `scale` times as many rows.

    They grow with the rows if the table is sorted by time or by group, and with their square if it is shuffled. How
    they grew from the first half of the sample shows which it is.
    """

    def meetings(rows: int) -> int:
        memberships = groups[:rows] * (nodes.max() + 1) + nodes[:rows]
        return _overlaps(groups[:rows], starts[:rows], ends[:rows]) - _overlaps(memberships, starts[:rows], ends[:rows])

    found = meetings(len(nodes))
    if scale <= 1 or not found:
        return found
    growth = math.log2(found / max(meetings(len(nodes) // 2), 1))
    return found * math.pow(scale, min(max(growth, 1), 2))


def _overlaps(groups: Numbers, starts: _Seconds, ends: _Seconds) -> int:
    """Count the pairs of periods in one group that overlap. Complex numbers sort by group, and then by time."""
    ordered = np.sort(groups + 1j * starts)
    begun = np.searchsorted(ordered, groups + 1j * np.minimum(ends, starts.max(initial=0)), side="right")
    return int(begun.sum()) - len(groups) * (len(groups) + 1) // 2
