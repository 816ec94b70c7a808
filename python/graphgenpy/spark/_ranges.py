"""Turns a join on keys and inequalities into one layer of virtual nodes, without listing the pairs that it matches.

The rows of one side are *points*, and those of the other are *seekers*. Sort the points by key and value, and number
them from 0. The points that a seeker matches are then consecutive: its *run*. A *block* is 2^j positions that start at
a multiple of 2^j, and is a virtual node. A run of k positions is at most 2 log k blocks, and a point is in one block of
each size. Each matching pair of rows has exactly one path.

For example, take one key, `abs(S - T) <= 10`, and these values:

    value       3   5   9   12  14  40
    position    0   1   2   3   4   5

The seeker at 14 wants the values from 4 to 24, which are the positions 1 to 4, or the blocks {1}, {2, 3} and {4}.
The seeker at 3 wants the positions 0 to 3, which are one block.

The ends of a run are found by sorting them in among the points, as *cuts*. That sort is spread over the cluster, so no
task needs to hold a key's rows. A second inequality, on another value, is applied in the same way within each block.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Any, NamedTuple

from pyspark import cloudpickle
from pyspark.sql import Column, DataFrame, Window
from pyspark.sql import functions as sf
from pyspark.sql import types as st

from . import _float_runs
from ._condensed import Chain
from ._frames import MOST_DIGITS, pin, starts_of_parts, union
from ._ids import common_type

cloudpickle.register_pickle_by_value(_float_runs)  # type: ignore[no-untyped-call]

Bound = Mapping[str, Any]
"""One inequality of the plan's range: `target op source`, or `target - source op limit`."""

_CARRIED = ("id", "key", "rows", "block")
_BEFORE, _AT, _AFTER = 0, 1, 2  # how a mark is sorted among those of equal value


class IrregularWindowError(Exception):
    """The values of a window do not rise together, as with infinite widths and values. The plan must change."""


class _Cut(NamedTuple):
    """One end of each seeker's run. A strict one leaves out the points that equal it."""

    value: Column
    strict: bool


@dataclass(frozen=True)
class _Layer:
    """Rows with the columns `_CARRIED` and their values. A seeker meets the points that have its `block`."""

    seekers: DataFrame
    points: DataFrame

    def reverse(self) -> _Layer:
        return _Layer(self.points, self.seekers)


def condense_range(sources: DataFrame, targets: DataFrame, bounds: Sequence[Bound], *, either_way: bool) -> Chain:
    """Return the paths between the rows of two sides, which have an `id`, a `key` and the values `v0`, `v1` and so on.

    Each hop has the `key` of its block, and as its `value` the number of rows that it stands for. With
    `either_way` the sides are the same rows, and two of them also meet if the bounds hold with their roles exchanged.
    """
    source_values = {bound["source"] for bound in bounds}
    target_values = {bound["target"] for bound in bounds}
    if either_way:
        layers = [_either_way(pin(_distinct_rows(sources, source_values | target_values)), bounds)]
    else:
        whole = _Layer(_distinct_rows(sources, source_values), _distinct_rows(targets, target_values))
        layers = _overlapping(whole, *bounds) if _is_overlap(whole, bounds) else [_within(whole, bounds)]

    def memberships(sides: Sequence[DataFrame]) -> DataFrame:
        rows = union(
            side.selectExpr("id", f"block * {len(sides)} + {k} AS block", "key", "rows") for k, side in enumerate(sides)
        )
        return pin(rows.groupBy("id", "block", "key").agg(sf.sum("rows").alias("value")))

    up = memberships([layer.seekers for layer in layers]).withColumnsRenamed({"id": "src", "block": "dst"})
    down = memberships([layer.points for layer in layers]).selectExpr("block AS src", "id AS dst", "key", "value")
    return Chain([up, down])


def _distinct_rows(side: DataFrame, values: set[int]) -> DataFrame:
    """Return the rows that can match, each once with the number of its repeats. At first a key is one block."""
    columns = ["id", "key", *(f"v{k}" for k in sorted(values))]
    complete = side.where(" AND ".join(f"{column} IS NOT NULL" for column in columns))
    return complete.groupBy(columns).agg(sf.count("*").alias("rows")).withColumn("block", sf.col("key"))


def _within(layer: _Layer, bounds: Sequence[Bound]) -> _Layer:
    """Apply any bounds, to one value of the points after another."""
    for on_one_value in _by_target(bounds):
        layer = _narrow(_marks_of_bounds(layer, on_one_value))
    return layer


def _by_target(bounds: Sequence[Bound]) -> list[list[Bound]]:
    targets = sorted({bound["target"] for bound in bounds})
    return [[bound for bound in bounds if bound["target"] == target] for target in targets]


def _marks_of_bounds(layer: _Layer, bounds: Sequence[Bound]) -> DataFrame:
    """Return the `_marks` for some bounds on one value of the points."""
    value = f"v{bounds[0]['target']}"
    compared = [layer.points.select(value), *(layer.seekers.select(f"v{bound['source']}") for bound in bounds)]
    kind = common_type(compared)
    if _subtracts_floats(kind, bounds):
        runs = _Layer(_with_float_runs(layer.seekers.drop("low", "high"), bounds), layer.points)
        ends = [_Cut(sf.col("low"), strict=False)], [_Cut(sf.col("high"), strict=False)]
        return _marks(runs, sf.col(value).cast("double"), *ends)
    kind = _with_room(kind, bounds)
    lows: list[_Cut] = []
    highs: list[_Cut] = []
    for bound in bounds:
        cut = _Cut(_moved(f"v{bound['source']}", kind, bound["limit"]), _is_strict(bound))
        (lows if bound["op"].startswith(">") else highs).append(cut)
    return _marks(layer, sf.col(value).cast(kind), lows, highs)


def _subtracts_floats(kind: st.DataType, bounds: Sequence[Bound]) -> bool:
    return isinstance(kind, (st.FloatType, st.DoubleType)) and any(bound["limit"] is not None for bound in bounds)


def _with_float_runs(seekers: DataFrame, bounds: Sequence[Bound]) -> DataFrame:
    """Add `low` and `high`. A rounded difference cannot be solved for the target by adding the limit to the source."""
    kernel = _float_runs.add_runs
    ends = [st.StructField(name, st.DoubleType()) for name in ("low", "high")]
    return pin(seekers.mapInArrow(lambda rows: kernel(rows, bounds), st.StructType([*seekers.schema, *ends])))


def _with_room(kind: st.DataType, bounds: Sequence[Bound]) -> st.DataType:
    """Return a type in which adding a limit to a value neither overflows nor rounds."""
    limits = [bound["limit"] for bound in bounds if bound["limit"] is not None]
    if not limits:
        return kind
    scales = [len(str(limit).partition(".")[2]) for limit in limits]
    return st.DecimalType(MOST_DIGITS - 1, max(getattr(kind, "scale", 0), *scales))


def _moved(column: str, kind: st.DataType, limit: Any) -> Column:
    value = sf.col(column).cast(kind)
    return value if limit is None else value + sf.lit(str(limit)).cast(kind)


def _is_strict(bound: Bound) -> bool:
    return not bound["op"].endswith("=")


def _is_overlap(layer: _Layer, bounds: Sequence[Bound]) -> bool:
    """Return whether there is an upper bound on one value and a lower one on another, of types that can be compared."""
    if len(bounds) != 2 or bounds[0]["target"] == bounds[1]["target"] or [b["op"][0] for b in bounds] != ["<", ">"]:
        return False
    kinds = _types_compared(layer, bounds)
    if len(kinds) == 1:
        return not _subtracts_floats(kinds.pop(), bounds)
    return all(isinstance(kind, st.IntegralType) for kind in kinds)


def _types_compared(layer: _Layer, bounds: Sequence[Bound]) -> set[st.DataType]:
    sides = [(layer.seekers, "source"), (layer.points, "target")]
    return {rows.schema[f"v{bound[end]}"].dataType for rows, end in sides for bound in bounds}


def _overlapping(layer: _Layer, before: Bound, after: Bound) -> list[_Layer]:
    """Apply `target's start < source's end` and `target's end > source's start`, or their inclusive forms.

    Of two periods that overlap, one starts during the other. So each side seeks in turn, and ties go to the first turn.
    """
    source_start, source_end = f"v{after['source']}", f"v{before['source']}"
    target_start, target_end = f"v{before['target']}", f"v{after['target']}"
    kinds = _types_compared(layer, [before, after])
    kind = _with_room(kinds.pop() if len(kinds) == 1 else st.LongType(), [before, after])

    def periods(rows: DataFrame, start: str, end: str, limit: Any) -> DataFrame:
        return pin(
            rows.select(*_CARRIED, sf.col(start).cast(kind).alias("start"), _moved(end, kind, limit).alias("end"))
        )

    opposite = None if after["limit"] is None else Decimal(after["limit"]).copy_negate()
    forward = _Layer(
        periods(layer.seekers, source_start, source_end, before["limit"]),
        periods(layer.points, target_start, target_end, opposite),
    )
    first = _starting_during(forward, _is_strict(before), _is_strict(after), ties=True)
    second = _starting_during(forward.reverse(), _is_strict(after), _is_strict(before), ties=False)
    return [*first, *(part.reverse() for part in second)]


def _starting_during(layer: _Layer, strict_seeker_end: bool, strict_point_end: bool, *, ties: bool) -> list[_Layer]:
    """Return the overlapping pairs in which the point starts after the seeker does, or with `ties` at the same time.

    Such a point also ends late enough, unless it is *doubtful*: it ends before it starts, or has no length where that
    matters. Only those points need the second inequality.
    """
    start = sf.col("start")
    end = sf.col("end")
    doubtful = end <= start if strict_point_end and ties else end < start
    during = [_Cut(start, strict=not ties)], [_Cut(end, strict_seeker_end)]
    layers = [_narrow(_marks(_Layer(layer.seekers, layer.points.where(~doubtful)), start, *during))]
    if not layer.points.where(doubtful).isEmpty():
        candidates = _narrow(_marks(_Layer(layer.seekers, layer.points.where(doubtful)), start, *during))
        layers.append(_narrow(_marks(candidates, end, [_Cut(start, strict_point_end)], [])))
    return layers


def _either_way(rows: DataFrame, bounds: Sequence[Bound]) -> _Layer:
    """Pair the rows for which some bounds hold one way round or the other, each pair once.

    This is for `T >= S - W, T <= S + W` on floats, whose values S - W, S and S + W rise together. If ties are broken
    alike, a sort by any of them gives each row the same position, so the runs from several sorts can be combined.
    """
    ways = [_by_target(bounds), _by_target([_exchanged(bound, rows) for bound in bounds])]
    ties = [f"point.{name}" for name in rows.columns if name not in _CARRIED] + ["point.id"]
    seeker = sf.struct(*(f"seeker.{name}" for name in rows.columns)).alias("seeker")
    sorts = []
    runs = []
    for way, conditions in enumerate(ways):
        for on_one_value in conditions:
            marks = _positions(_marks_of_bounds(_Layer(rows, rows), on_one_value), *ties)
            sorts.append(_points(marks))
            runs.append(_runs(marks).select(seeker, "first", "past", sf.lit(way).alias("way")))
    if not union(sorts).groupBy("point").agg(sf.expr("min(at) < max(at) AS moves")).where("moves").isEmpty():
        raise IrregularWindowError
    return _in_runs(_met_some_way(union(runs), [len(conditions) for conditions in ways]), sorts[0])


def _exchanged(bound: Bound, rows: DataFrame) -> Bound:
    """Return the bound that holds for a source and a target if this one holds for the target and the source."""
    exchanged = {**bound, "source": bound["target"], "target": bound["source"]}
    kind = common_type([rows.select(f"v{bound[end]}") for end in ("source", "target")])
    if _subtracts_floats(kind, [bound]):
        return exchanged | {"backward": not bound["backward"]}
    limit = None if bound["limit"] is None else format(Decimal(bound["limit"]).copy_negate(), "f")
    return exchanged | {"op": bound["op"].translate(str.maketrans("<>", "><")), "limit": limit}


def _met_some_way(runs: DataFrame, conditions: Sequence[int]) -> DataFrame:
    """Return each seeker's runs of the positions that meet all the conditions of some `way`, given how many each has.

    The runs of one condition are disjoint, so a position meets as many conditions as there are runs open at it.
    """
    ends = runs.selectExpr("seeker", "way", "stack(2, first, 1, past, -1) AS (at, step)")
    so_far = Window.partitionBy("seeker").orderBy("at")  # its frame has all the rows with the same `at`
    is_met = sf.lit(False)
    for way, count in enumerate(conditions):
        is_met |= sf.sum(sf.expr(f"IF(way = {way}, step, 0)")).over(so_far) == count
    states = ends.select("seeker", "at", is_met.alias("met"))
    changes = states.withColumn("was_met", sf.lag("met", default=False).over(so_far)).where("met != was_met")
    spans = changes.select("seeker", "met", sf.col("at").alias("first"), sf.lead("at").over(so_far).alias("past"))
    return spans.where("met").drop("met")


def _narrow(marks: DataFrame) -> _Layer:
    """Return new blocks, in which a seeker meets those points of its old block whose value is between all its cuts."""
    marks = _positions(marks)
    return _in_runs(_runs(marks), _points(marks))


def _points(marks: DataFrame) -> DataFrame:
    return marks.where(f"tie = {_AT}").select("block", "point", "at")


def _runs(marks: DataFrame) -> DataFrame:
    """Return each `seeker` that has points between its cuts, which are at the positions from `first` to `past` - 1."""
    ends = [sf.expr("max(IF(upper, NULL, at)) AS first"), sf.expr("max(IF(upper, at, NULL)) AS past")]
    return marks.where(f"tie != {_AT}").groupBy("seeker").agg(*ends).where("first < past")


def _in_runs(runs: DataFrame, points: DataFrame) -> _Layer:
    """Return blocks in which each seeker meets the points of its runs."""
    runs = pin(runs.selectExpr("*", "length(bin(past - first)) - 1 AS top"))  # the greatest level that may fit
    seekers = _cover(runs)
    tops = runs.groupBy(sf.col("seeker.block").alias("block")).agg(sf.max("top").alias("top"))
    points = points.join(tops, "block").selectExpr("*", "explode(sequence(0, top)) AS level")
    points = _in_blocks(points.selectExpr("*", "shiftright(at, level) AS index"), "point")
    return _Layer(seekers, points.join(seekers.select("block").distinct(), "block", "semi"))


def _cover(runs: DataFrame) -> DataFrame:
    """Return each seeker once for each block of its run, which is the positions from `first` to `past` - 1.

    The blocks of 2^level positions that lie within a run have the indexes from `low` to `high` - 1. One is needed if
    the block of twice its size that holds it does not lie within the run. Only the first and the last can be so.
    """
    levels = runs.selectExpr("*", "explode(sequence(0, top)) AS level")
    levels = levels.selectExpr("*", "shiftright(first - 1, level) + 1 AS low", "shiftright(past, level) AS high")
    needed = "explode(array(IF(low % 2 = 1, low, NULL), IF(high % 2 = 1, high - 1, NULL))) AS index"
    return _in_blocks(levels.where("low < high").selectExpr("*", needed).where("index IS NOT NULL"), "seeker")


def _in_blocks(rows: DataFrame, payload: str) -> DataFrame:
    """Unpack the rows, each with a number for the block at its `index` and `level` that no other block has."""
    row = sf.col(payload).withField("block", sf.expr("shiftleft(2 * index + 1, level)"))
    return rows.select(row.alias("row")).select("row.*")


def _marks(layer: _Layer, value: Column, lows: Sequence[_Cut], highs: Sequence[_Cut]) -> DataFrame:
    """Return a row for each `point`, and two for each `seeker`. A missing cut has a `beyond` of -1 or 1."""

    def tightest(cuts: Sequence[_Cut], *, upper: bool) -> DataFrame:
        seekers = layer.seekers.select("*", sf.struct("*").alias("seeker"), sf.lit(upper).alias("upper"))
        if not cuts:
            beyond = sf.lit(1 if upper else -1).alias("beyond")
            return seekers.select("block", "seeker", "upper", beyond, sf.lit(_BEFORE).alias("tie"))
        ties = [sf.lit(_BEFORE if cut.strict == upper else _AFTER) for cut in cuts]
        places = sf.array(*(sf.struct(c.value.alias("value"), t.alias("tie")) for c, t in zip(cuts, ties, strict=True)))
        place = sf.array_min(places) if upper else sf.array_max(places)
        return seekers.select("block", "seeker", "upper", sf.lit(0).alias("beyond"), sf.inline(sf.array(place)))

    place = [sf.lit(0).alias("beyond"), value.alias("value"), sf.lit(_AT).alias("tie")]
    marks = layer.points.select("block", sf.struct("*").alias("point"), *place)
    for cuts in tightest(lows, upper=False), tightest(highs, upper=True):
        marks = marks.unionByName(cuts, allowMissingColumns=True)
    return marks


def _positions(marks: DataFrame, *ties: str) -> DataFrame:
    """Add `at`: the position of a point, or of the first point after a cut.

    `ties` are further columns to sort by. Points in one task share a position if they are equal in those and in value.
    """
    order = ["block", "beyond", "value", "tie", *ties]
    spread = sf.hash("point", "seeker")  # so that very many equal marks go to several tasks
    parts = marks.repartitionByRange(*order, spread).withColumn("part", sf.spark_partition_id())
    in_order = Window.partitionBy("part").orderBy(*order)
    is_point = sf.col("tie") == _AT
    place = sf.struct(*order)
    is_new = is_point & ~place.eqNullSafe(sf.lag(place).over(in_order))
    so_far = sf.sum("new").over(in_order.rowsBetween(Window.unboundedPreceding, Window.currentRow))
    counted = pin(parts.withColumn("new", is_new.cast("long")).withColumn("so_far", so_far))
    starts = starts_of_parts(counted.groupBy("part").agg(sf.max("so_far").alias("count")))
    return counted.join(starts, "part").withColumn("at", sf.col("start") + sf.col("so_far") - is_point.cast("long"))
