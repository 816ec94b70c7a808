"""The nodes and the expanded edges under the names that users and GraphFrames know. Nothing here starts a job."""

from __future__ import annotations

from collections.abc import Sequence

from pyspark.sql import DataFrame

from ._condensed import Condensed, follow, property_column, property_columns
from ._frames import union
from ._weights import pair_weights


def nodes(graph: Condensed) -> DataFrame:
    names = _unique(["id", *graph.node_properties])
    return graph.nodes.select("id", *property_columns(graph.node_properties)).toDF(*names)


def edges(graph: Condensed, *, both_directions: bool) -> DataFrame:
    names = [*graph.edge_properties, *graph.shares]
    parts = [follow(chain.hops).where("src != dst") for chain in graph.chains]
    if graph.arcs is not None:
        parts.append(graph.arcs.select("src", "dst"))
    if not parts:
        parts.append(graph.nodes.selectExpr("node AS src", "node AS dst").limit(0))
    if not graph.chains and graph.arcs is not None:
        arcs = graph.arcs
    else:
        arcs = union(parts).distinct()
        if graph.arcs is not None and graph.edge_properties:
            arcs = arcs.join(graph.arcs, ["src", "dst"], "left")
    for k, summands in enumerate(graph.shares.values(), len(graph.edge_properties)):
        weights = pair_weights(summands).withColumnRenamed("weight", property_column(k))
        arcs = arcs.join(weights, ["src", "dst"], "left")
    arcs = arcs.join(graph.nodes.selectExpr("node AS src", "id AS source"), "src")
    arcs = arcs.join(graph.nodes.selectExpr("node AS dst", "id AS target"), "dst")
    if not graph.directed and not both_directions:
        arcs = arcs.where("source <= target")
    return arcs.select("source", "target", *property_columns(names)).toDF(*_unique(["src", "dst", *names]))


def _unique(names: Sequence[str]) -> list[str]:
    """Add underscores to any name that Spark, which ignores case, would confuse with an earlier one."""
    unique: list[str] = []
    for name in names:
        while name.lower() in map(str.lower, unique):
            name += "_"
        unique.append(name)
    return unique
