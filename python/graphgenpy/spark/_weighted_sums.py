"""Sums over neighbours under the weights that stay condensed. Those that factor need no list of the edges."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

from pyspark.sql import Column, DataFrame
from pyspark.sql import functions as sf
from pyspark.sql.types import IntegralType

from ._condensed import Chain, Condensed, Weight
from ._dedup import deduplicate
from ._frames import pin, reverse, summary, union
from ._sums import Arcs, Matrix, Term, path_sums
from ._weights import pair_weights

# A node's factor, from its size, under each measure whose weight is a product of the two ends' and the shared amount.
_FACTORS = {"sum": "1D", "cosine": "IF(size > 0, 1 / sqrt(size), 0D)", "association": "1 / size"}
_LOPSIDED = 1000  # a group is lopsided if one member's value is so many times that of all the others


@dataclass(frozen=True)
class _Values:
    """What is unusual among the values and the shares of a weight."""

    negative: bool
    irregular: bool  # some are NULL, infinite or NaN


class WeightedSums:
    """The sums under one property of a graph's `shares`."""

    def __init__(self, graph: Condensed, name: str) -> None:
        self._parts = graph.shares[name]
        self._loops = graph.loops()
        self._values = _inspect(self._parts)

    def matrix(self, partitions: int) -> Matrix:
        integers = isinstance(pair_weights(self._parts).schema["weight"].dataType, IntegralType)
        if self._values.irregular or any(part.measure not in (*_FACTORS, "keys") for part in self._parts):
            return Matrix([[Arcs(pin(self._arcs()))]], integers)
        terms: list[Term] = []
        for part in self._parts:
            terms += _key_counts(part.groups, partitions) if part.measure == "keys" else _products(part)
        if self._loops is not None:
            terms.append([Arcs(pin(self.loops(self._loops)))])
        return Matrix(terms, integers)

    def loops(self, loops: DataFrame) -> DataFrame:
        """Return some self-loops with their `weight`."""
        return _as_doubles(pair_weights(self._parts, only_loops=True).join(loops.select("src"), "src", "semi"))

    def is_improper(self) -> bool:
        """Return whether an edge's weight is negative, infinite or NaN. With unusual values, this lists the edges."""
        if not (self._values.negative or self._values.irregular):
            return False
        return not self._arcs().where((sf.col("weight") < 0) | (sf.col("weight") >= math.inf)).isEmpty()

    def _arcs(self) -> DataFrame:
        arcs = _as_doubles(pair_weights(self._parts).where("src != dst"))
        return arcs if self._loops is None else arcs.union(self.loops(self._loops))


def _as_doubles(arcs: DataFrame) -> DataFrame:
    """An edge whose weight is NULL weighs 1, like any edge without one."""
    return arcs.selectExpr("src", "dst", "coalesce(double(weight), 1D) AS weight")


def _inspect(parts: Sequence[Weight]) -> _Values:
    hops = [hop for part in parts for hop in part.groups.hops if "value" in hop.columns]
    if not hops:
        return _Values(negative=False, irregular=False)
    numbers = union(hop.select(_product(hop).alias("x")) for hop in hops)
    irregular = sf.col("x").isNull() | (sf.abs("x") >= math.inf)
    found = summary(numbers, negative=sf.bool_or(sf.col("x") < 0), irregular=sf.bool_or(irregular))
    return _Values(bool(found["negative"]), bool(found["irregular"]))


def _product(hop: DataFrame) -> Column:
    """Return a membership's value times its group's share, as far as the hop has them."""
    product = sf.lit(1.0)
    for name in "value", "weight":
        if name in hop.columns:
            product *= sf.col(name).cast("double")
    return product


def _products(weight: Weight) -> list[Term]:
    """Return the terms of a weight that factors. Each hop gets the product of all that depends on its rows."""
    factor = sf.expr(_FACTORS[weight.measure])
    up, down = (
        hop.select("src", "dst", (_product(hop) * factor).alias("weight")).where("weight != 0")
        for hop in weight.groups.hops
    )
    if "value" not in weight.groups.hops[0].columns:
        return path_sums(Chain([up, down]))
    # A path from a node to itself is added and taken off again, which would wipe out the far smaller terms beside it.
    # So the member that dwarfs the rest of its group sends to them through a group of its own.
    size = sf.abs("weight")
    groups = down.groupBy("src").agg(
        sf.max_by("dst", size).alias("dst"), sf.max(size).alias("top"), sf.sum(size).alias("all")
    )
    giants = pin(groups.where(f"top > {_LOPSIDED} * (all - top)").select("src", "dst"))
    if giants.isEmpty():
        return path_sums(Chain([up, down]))
    from_giants = up.join(reverse(giants), ["src", "dst"], "semi")
    to_others = down.join(giants.select("src"), "src", "semi").join(giants, ["src", "dst"], "anti")
    rest = Chain([up.join(reverse(giants), ["src", "dst"], "anti"), down])
    return [*path_sums(rest), [Arcs(pin(from_giants)), Arcs(pin(to_others), from_virtual=True)]]


def _key_counts(groups: Chain, partitions: int) -> list[Term]:
    """Return terms that count each pair once for each key under which it has a path.

    A node takes part in each of its keys as a separate *member*, and the paths between members are deduplicated.
    """
    up, down = groups.hops[0], reverse(groups.hops[1])
    members = up.select("src", "key").union(down.select("src", "key")).distinct()
    members = pin(members.withColumn("member", sf.monotonically_increasing_id()))
    up, down = (pin(hop.join(members, ["src", "key"]).selectExpr("member AS src", "dst")) for hop in (up, down))
    graph = Condensed(
        representation="cdup",
        directed=True,
        query=None,
        nodes=members.selectExpr("member AS node"),
        node_properties=[],
        arcs=None,
        edge_properties=[],
        chains=[Chain([up, reverse(down)])],
    )
    owners = members.selectExpr("src", "member AS dst")
    terms = deduplicate(graph, partitions).unweighted()
    return [[Arcs(owners), *term, Arcs(reverse(owners))] for term in terms]
