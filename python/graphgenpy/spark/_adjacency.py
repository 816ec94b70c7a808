"""The adjacency matrix of a graph under each choice of weight, and its degrees."""

from __future__ import annotations

import functools
import math

from pyspark.sql import Column, DataFrame
from pyspark.sql import functions as sf
from pyspark.sql.types import BooleanType, IntegralType, NullType, NumericType

from ._condensed import Condensed, property_column
from ._dedup import Distinct, deduplicate
from ._frames import partitions_for, summary
from ._sums import Arcs, Matrix, total
from ._weighted_sums import WeightedSums


class Adjacency:
    """Builds what the sums over a graph need when it is first asked for, and keeps it."""

    def __init__(self, graph: Condensed) -> None:
        self.graph = graph
        self._matrices: dict[str | None, Matrix] = {}
        self._weighted_sums: dict[str, WeightedSums] = {}

    @functools.cached_property
    def partitions(self) -> int:
        return partitions_for(self.graph.nodes.sparkSession, self.graph.count_rows())

    @functools.cached_property
    def _distinct(self) -> Distinct:
        return deduplicate(self.graph, self.partitions)

    def matrix(self, weight: str | None) -> Matrix:
        """Return the matrix weighted by an edge property, or by 1 if the graph has none of that name."""
        if weight not in self.graph.shares and weight not in self.graph.edge_properties:
            weight = None
        if weight not in self._matrices:
            self._matrices[weight] = self._build(weight)
        return self._matrices[weight]

    def _computed(self, weight: str) -> WeightedSums:
        if weight not in self._weighted_sums:
            self._weighted_sums[weight] = WeightedSums(self.graph, weight)
        return self._weighted_sums[weight]

    def _build(self, weight: str | None) -> Matrix:
        if weight is None:
            return Matrix(self._distinct.unweighted())
        if weight in self.graph.shares:
            return self._computed(weight).matrix(self.partitions)
        stored, integers = self._stored(weight)
        arcs = self._distinct.arcs
        terms = list(self._distinct.terms)
        if arcs is not None:
            rest = (stored - sf.col("covered").cast("double")).alias("weight")
            terms.append([Arcs(arcs.select("src", "dst", rest))])
        return Matrix(terms, integers)

    def _stored(self, weight: str | None) -> tuple[Column, bool]:
        """Return the weight of a row of `arcs`, and whether it is an integer."""
        if self.graph.arcs is None or weight is None or weight not in self.graph.edge_properties:
            return sf.lit(1.0), True
        column = property_column(self.graph.edge_properties.index(weight))
        kind = self.graph.arcs.schema[column].dataType
        if not isinstance(kind, (NumericType, BooleanType, NullType)):
            raise ValueError(
                f"the edge property {weight!r} holds {kind.simpleString()}, so it cannot be the weight; "
                "name a numeric property, or pass weight=None"
            )
        integers = isinstance(kind, (IntegralType, BooleanType, NullType))
        return sf.coalesce(sf.col(column).cast("double"), sf.lit(1.0)), integers

    def has_improper_weights(self, weight: str | None) -> bool:
        """Return whether some weight is negative, infinite or NaN."""
        if weight is not None and weight in self.graph.shares:
            return self._computed(weight).is_improper()
        if self.graph.arcs is None or weight not in self.graph.edge_properties:
            return False
        stored, _ = self._stored(weight)
        return bool(summary(self.graph.arcs, any=sf.bool_or((stored < 0) | (stored >= math.inf)))["any"])

    def degrees(self, direction: str, weight: str | None, cached: Matrix | None = None) -> DataFrame:
        """Return the total weight, as a double, of each node's arcs: "in", "out" or "both"."""
        graph = self.graph
        matrix = cached or self.matrix(weight)
        ones = graph.nodes.selectExpr("node", "1D AS value")
        messages = graph.nodes.selectExpr("node", "0D AS value")
        if direction != "out" or not graph.directed:
            messages = messages.union(matrix.send(ones))
        if direction != "in" and graph.directed:
            messages = messages.union(matrix.collect(ones))
        if direction == "both" and not graph.directed and (loops := graph.loops()) is not None:
            messages = messages.union(self._loop_weights(loops, weight))  # a self-loop counts twice
        return total(messages)

    def _loop_weights(self, loops: DataFrame, weight: str | None) -> DataFrame:
        if weight is not None and weight in self.graph.shares:
            return self._computed(weight).loops(loops).select("dst", "weight")
        return loops.select("dst", self._stored(weight)[0])
