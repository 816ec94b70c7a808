"""Joins the samples as a candidate's rules join the tables."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from itertools import count, pairwise

import numpy as np
import numpy.typing as npt

from .candidates import Candidate, Chain
from .samples import Columns, Sample, number_values

Numbers = npt.NDArray[np.int64]


@dataclass(frozen=True)
class Sketch:
    """The rows of a candidate's base from which both chains stay within the samples."""

    sources: Numbers  # the number of the thing that each row leads to
    targets: Numbers
    rows: dict[str, Numbers]  # for each table on the way, the row of its sample that each passes
    complete: bool  # whether the samples are the whole tables


class Sketcher:
    """Makes sketches in which one value has one number, whichever column it comes from."""

    def __init__(self) -> None:
        self._numbers: defaultdict[object, int] = defaultdict(count().__next__)
        self._columns: dict[tuple[Sample, Columns], Numbers] = {}

    def sketch(self, candidate: Candidate, samples: Mapping[str, Sample]) -> Sketch:
        sources, source_rows = self._follow(candidate.source, samples)
        targets, target_rows = self._follow(candidate.target, samples)
        known = (sources >= 0) & (targets >= 0)
        rows = {table: passed[known] for table, passed in (target_rows | source_rows).items()}
        return Sketch(sources[known], targets[known], rows, all(samples[table].complete for table in rows))

    def _follow(self, chain: Chain, samples: Mapping[str, Sample]) -> tuple[Numbers, dict[str, Numbers]]:
        """Return the thing that each row of the base leads to, or -1, and the rows that it passes."""
        first = chain.steps[0]
        things = self._numbered(samples[first.table], first.columns)
        rows = {first.table: np.arange(len(things))}
        for previous, step in pairwise(chain.steps):
            sample = samples[step.table]
            keys = self._numbered(sample, previous.entity.key)
            onward = self._numbered(sample, step.columns)
            row_of = np.full(len(self._numbers) + 1, -1)
            row_of[keys] = np.arange(len(keys))
            row_of[-1] = -1  # NULL leads nowhere
            rows[step.table] = row_of[things]
            things = np.append(onward, -1)[rows[step.table]]
        return things, rows

    def _numbered(self, sample: Sample, columns: Columns) -> Numbers:
        """Return the number of each row's value, or -1 for NULL."""
        if (sample, columns) not in self._columns:
            numbers = number_values(sample.distinct_values(columns), self._numbers)
            self._columns[sample, columns] = np.append(numbers, -1)[sample.codes(columns)]
        return self._columns[sample, columns]
