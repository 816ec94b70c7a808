"""A condensed graph as DataFrames. Real and virtual nodes are 64-bit numbers, and each layer has its own."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from pyspark.sql import DataFrame
from pyspark.sql import functions as sf

from ._frames import reverse, summary, union


@dataclass(frozen=True)
class Chain:
    """Paths from real nodes through layers of virtual nodes to real nodes. A path from a node to itself is no edge."""

    hops: Sequence[DataFrame]  # two or more, each of distinct (src, dst)
    mirrored: bool = False  # the second half is the first, backwards

    def reverse(self) -> Chain:
        return Chain([reverse(hop) for hop in reversed(self.hops)], self.mirrored)

    def keeping(self, *columns: str) -> Chain:
        """Return the same paths, without the further columns of their hops except these."""
        hops = [hop.select("src", "dst", *(name for name in columns if name in hop.columns)) for hop in self.hops]
        return Chain(hops, self.mirrored)

    def collapse(self) -> Chain:
        """Return a chain of one layer with the same edges: the layer that the fewest partial paths lead to and from."""
        if len(self.hops) == 2:
            return self
        arriving = _paths_to_layers(self)
        leaving = _paths_to_layers(self.reverse())[::-1]
        layer = min(range(len(arriving)), key=lambda k: arriving[k] + leaving[k])
        up = follow(self.hops[: layer + 1])
        if self.mirrored and 2 * (layer + 1) == len(self.hops):
            return Chain([up, reverse(up)], mirrored=True)
        return Chain([up, reverse(follow(self.reverse().hops[: len(arriving) - layer]))])

    def round_trips(self) -> DataFrame:
        """Return the rows of the last hop of a one-layer chain that close a path from a node to itself."""
        up, down = self.hops
        return down if self.mirrored else down.join(reverse(up).select("src", "dst"), ["src", "dst"], "semi")


@dataclass(frozen=True)
class Weight:
    """A weight that is computed from the groups of a chain with one layer. Its hops may have these further columns:

    - `value`: the membership's value.
    - `weight`, in the last hop alone: the group's share.
    - `size`: the node's number of groups, or with values the sum of their squares.
    - `key`: the value of the join's key, where a range has made several groups of each.

    Each path gives a term, its share times its two values, in which whatever is absent is 1. The measure "sum" adds up
    a pair's terms, and "jaccard", "cosine", "association" and "overlap" divide that sum by a function of the two sizes.
    The measure "keys" counts the different keys on a pair's paths.
    """

    groups: Chain
    measure: str = "sum"

    def reverse(self) -> Weight:
        """Return the weight that each arc gives its reverse."""
        up, down = self.groups.reverse().hops
        if "weight" in up.columns:
            down = down.join(up.selectExpr("dst AS src", "weight").distinct(), "src")
        return Weight(Chain([up.drop("weight"), down], self.groups.mirrored), self.measure)


@dataclass(frozen=True)
class Condensed:
    """The tables of a graph. An undirected edge is two arcs. Property k is in the column `property_column(k)`."""

    representation: str  # "cdup", "exp", "dedup1" or "bitmap"
    directed: bool
    query: str | None

    nodes: DataFrame  # node, id, properties
    node_properties: Sequence[str]

    # Direct edges, self-loops and every edge with a stored property: src, dst, covered, properties. An arc is covered
    # if the virtual nodes supply it too. In C-DUP that is not known, and the column is false.
    arcs: DataFrame | None
    edge_properties: Sequence[str]

    chains: Sequence[Chain]
    bitmaps: DataFrame | None = None  # BITMAP's choice of one path per arc: see `_kernels`

    # The properties that are computed from groups. Each is the sum of its parts, one for each rule and direction.
    shares: Mapping[str, Sequence[Weight]] = field(default_factory=dict)

    def count_rows(self) -> int:
        tables = [self.nodes, self.arcs, *(hop for chain in self.chains for hop in chain.hops)]
        return union(table.select() for table in tables if table is not None).count()

    def loops(self) -> DataFrame | None:
        return None if self.arcs is None else self.arcs.where("src = dst")


def mirror(down: DataFrame) -> Chain:
    """Return the chain of one layer whose first hop is this last one backwards, but for the groups' shares."""
    return Chain([reverse(down.drop("weight")), down], mirrored=True)


def property_column(k: int) -> str:
    """Users' names stay out of plans, where case, dots and reserved names would matter."""
    return f"p{k}"


def property_columns(names: Sequence[str]) -> list[str]:
    return [property_column(k) for k in range(len(names))]


def join_hops(first: DataFrame, second: DataFrame) -> DataFrame:
    """Return a row for each path through two hops."""
    return first.withColumnRenamed("dst", "via").join(second.withColumnRenamed("src", "via"), "via").drop("via")


def follow(hops: Sequence[DataFrame]) -> DataFrame:
    """Return the distinct ends of the paths through some hops."""
    reached = hops[0]
    for hop in hops[1:]:
        reached = join_hops(reached, hop).distinct()
    return reached.select("src", "dst")


def _paths_to_layers(chain: Chain) -> list[float]:
    """Count the paths from real nodes to each layer, without listing them."""
    paths = chain.hops[0].groupBy("dst").agg(sf.count("*").cast("double").alias("paths"))
    layers = [paths]
    for hop in chain.hops[1:-1]:
        paths = join_hops(paths, hop).groupBy("dst").agg(sf.sum("paths").alias("paths"))
        layers.append(paths)
    return [summary(layer, paths=sf.sum("paths"))["paths"] or 0 for layer in layers]
