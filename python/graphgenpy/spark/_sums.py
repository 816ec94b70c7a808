"""Sums over neighbours. The adjacency matrix is a sum of products of steps, each about as large as a stored table.

Values and messages are frames of `node` and `value`. Messages may repeat a node; values do not.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Protocol

from pyspark import cloudpickle
from pyspark.sql import DataFrame
from pyspark.sql import functions as sf

from . import _kernels
from ._condensed import Chain
from ._frames import Cache, pin, reverse, summary, union

cloudpickle.register_pickle_by_value(_kernels)  # type: ignore[no-untyped-call]

_BLOCK_BYTES = 32 << 20


class Step(Protocol):
    def send(self, values: DataFrame) -> DataFrame:
        """Return the messages that the values make along the step's arcs."""

    def collect(self, values: DataFrame) -> DataFrame:
        """Return the messages that the values make against them."""

    def cached(self, cache: Cache) -> Step:
        """Return the same step, made ready to send many times."""


Term = Sequence[Step]


@dataclass(frozen=True)
class Matrix:
    """An adjacency matrix. The nodes that a term's first step starts from and its last one reaches are real."""

    terms: Sequence[Term]
    integers: bool = True  # whether its weights are

    def send(self, values: DataFrame) -> DataFrame:
        """Return messages that add up, for each node, to the weighted values of the nodes with an arc to it."""
        return _through(values, [[step.send for step in term] for term in self.terms])

    def collect(self, values: DataFrame) -> DataFrame:
        """Return the same for the nodes that it has an arc to."""
        return _through(values, [[step.collect for step in reversed(term)] for term in self.terms])

    def cached(self, cache: Cache) -> Matrix:
        return Matrix([[step.cached(cache) for step in term] for term in self.terms], self.integers)

    def with_routes(self, nodes: DataFrame) -> DataFrame:
        """Add to each node where its value goes first. Values that keep those columns save a shuffle."""
        for first, *_ in self.terms:
            if isinstance(first, Bitmaps):
                lists = first.routes().groupBy("node").agg(sf.collect_list("to").alias(first.column))
                nodes = nodes.join(lists.hint("shuffle_hash"), "node", "left")
        return nodes


def _through(values: DataFrame, terms: Sequence[Sequence[Callable[[DataFrame], DataFrame]]]) -> DataFrame:
    ends = []
    for first, *rest in terms:
        messages = first(values)
        for step in rest:
            messages = step(total(messages))
        ends.append(messages)
    return union(ends) if ends else values.limit(0)


def total(messages: DataFrame) -> DataFrame:
    """Add up messages. Spark does so within each partition first, so a huge group receives one from each."""
    return messages.groupBy("node").agg(sf.expr("sum(value) AS value"))


@dataclass(frozen=True)
class Arcs:
    """A table of `src`, `dst` and perhaps `weight`."""

    arcs: DataFrame
    from_virtual: bool = False

    def send(self, values: DataFrame) -> DataFrame:
        return _along(self.arcs, values)

    def collect(self, values: DataFrame) -> DataFrame:
        return _along(reverse(self.arcs), values)

    def cached(self, cache: Cache) -> Arcs:
        """Arcs from virtual nodes are shuffled in each round, because only then can Spark split a huge group's."""
        return self if self.from_virtual else Arcs(cache.by("src", self.arcs))


def _along(arcs: DataFrame, values: DataFrame) -> DataFrame:
    value = "value * weight AS value" if "weight" in arcs.columns else "value"
    return arcs.join(values.selectExpr("node AS src", "value").hint("shuffle_hash"), "src").selectExpr(
        "dst AS node", value
    )


@dataclass(frozen=True)
class Bitmaps:
    """Rows of bitmaps, each in a `block`. A node must have a value, and sends it once to each of its blocks."""

    blocks: DataFrame
    packed: DataFrame | None = None  # a row per block, for sending

    @classmethod
    def deal(cls, rows: DataFrame, partitions: int) -> Bitmaps:
        """Make a block for each partition, or more if one would not fit a task."""
        size = summary(rows, size=sf.expr("sum(8L * (size(sources) + size(targets)) + length(bits))"))["size"]
        count = partitions * math.ceil((size or 1) / partitions / _BLOCK_BYTES)
        # A block is named by a number that Spark hashes to a partition of its own; 0, 1, 2 would often collide.
        names = rows.sparkSession.range(0, 32 * count, 1, 1)
        names = names.groupBy(sf.expr(f"pmod(hash(id), {count}) AS slot")).agg(sf.min("id").alias("name"))
        rows = rows.selectExpr("*", f"pmod(hash(sources), {count}) AS slot").join(sf.broadcast(names), "slot", "left")
        blocks = pin(rows.selectExpr("coalesce(name, slot) AS block", "sources", "targets", "bits"), eager=False)
        return cls(blocks)

    @property
    def column(self) -> str:
        """Where values may bring their own lists of blocks, which saves a join: see `Matrix.with_routes`."""
        return f"routes{id(self)}"

    def send(self, values: DataFrame) -> DataFrame:
        packed = self._pack(backwards=False) if self.packed is None else self.packed
        if self.column in values.columns:
            return _sum_blocks(values.selectExpr("node", f"explode({self.column}) AS to", "value"), packed)
        return _sum_blocks(_address(values, self.routes()), packed)

    def collect(self, values: DataFrame) -> DataFrame:
        return _sum_blocks(_address(values, _routes(self.blocks, "targets")), self._pack(backwards=True))

    def cached(self, cache: Cache) -> Bitmaps:
        return Bitmaps(self.blocks, cache.by("block", self._pack(backwards=False)))

    def routes(self) -> DataFrame:
        """Return the blocks that each source sends to."""
        if self.packed is None:
            return _routes(self.blocks, "sources")
        return self.packed.selectExpr("block AS to", "explode(senders) AS node")

    def _pack(self, *, backwards: bool) -> DataFrame:
        pack = _kernels.pack_block
        schema = "block bigint, senders array<bigint>, packed binary"
        return self.blocks.groupBy("block").applyInArrow(lambda rows: pack(rows, backwards=backwards), schema)


def _address(values: DataFrame, routes: DataFrame) -> DataFrame:
    return routes.join(values.select("node", "value").hint("shuffle_hash"), "node")


def _sum_blocks(messages: DataFrame, packed: DataFrame) -> DataFrame:
    kernel = _kernels.sum_block
    pairs = messages.groupBy("to").cogroup(packed.select("block", "packed").groupBy("block"))
    return pairs.applyInArrow(lambda sent, row: kernel(sent, row), "node bigint, value double")


def _routes(blocks: DataFrame, side: str) -> DataFrame:
    return blocks.selectExpr("block AS to", f"explode({side}) AS node").distinct()


def path_sums(chain: Chain) -> list[Term]:
    """Return terms that count the paths between different nodes of a one-layer chain, by its hops' `weight` if any."""
    # Without this, rounding could leave a node that meets only itself with a tiny degree, rather than none.
    up = pin(_without_solitary(chain.hops[0], chain.hops[1]))
    down = pin(reverse(_without_solitary(reverse(chain.hops[1]), reverse(chain.hops[0]))))
    trips = up.withColumnRenamed("weight", "out").join(reverse(down), ["src", "dst"])
    own = trips.groupBy("src").agg(
        sf.expr("-sum(out * weight)" if "weight" in up.columns else "-count(*)").alias("weight")
    )
    return [[Arcs(up), Arcs(down, from_virtual=True)], [Arcs(pin(own.withColumn("dst", sf.col("src"))))]]


def _without_solitary(up: DataFrame, down: DataFrame) -> DataFrame:
    """Drop the rows of `up` that lead only back to their own source."""
    targets = down.groupBy("src").agg(sf.min("dst").alias("least"), sf.max("dst").alias("most"))
    joined = up.join(targets.withColumnRenamed("src", "dst"), "dst")
    return joined.where("least != src OR most != src").select(*up.columns)
