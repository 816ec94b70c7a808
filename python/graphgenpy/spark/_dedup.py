"""Removes the duplicates of a C-DUP graph on the cluster, without listing its edges.

Groups are ranked, largest first, and a pair belongs to the first group that joins it. Each member tells each of its
groups which earlier ones it is in, and from that alone a group works out its bitmaps: the paper's BITMAP-1, built at
the virtual nodes. A node in d groups sends d (d - 1) / 2 numbers, once.

Two shapes would make that expensive. In a large group, the members with the same earlier groups are merged into one
class, so that a huge group is a few bits. A hub, whose lists would outweigh its paths, gets direct edges instead.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from pyspark.sql import Column, DataFrame
from pyspark.sql import functions as sf

from . import _kernels
from ._condensed import Chain, Condensed, property_columns
from ._frames import pin, reverse, summary, union
from ._kernels import BOTH, SOURCE, TARGET
from ._sums import Arcs, Bitmaps, Term, path_sums

_LARGE_BITS = 12  # a group is large if its size needs so many bits
_HUB_GROUPS = 64  # a hub has more groups than this
_RANK_SHIFT = 56


@dataclass(frozen=True)
class Distinct:
    """A graph in which each arc is once in `terms`, or else is among `arcs` and not covered."""

    arcs: DataFrame | None
    terms: Sequence[Term]

    def unweighted(self) -> list[Term]:
        """Return terms in which each arc weighs 1."""
        if self.arcs is None:
            return list(self.terms)
        return [*self.terms, [Arcs(self.arcs.where("NOT covered").select("src", "dst"))]]


def deduplicate(graph: Condensed, partitions: int) -> Distinct:
    """Return the graph with each arc once. Only C-DUP needs any work."""
    if graph.bitmaps is not None:
        return Distinct(graph.arcs, _shipped_bitmaps(graph.bitmaps, partitions))
    if graph.representation != "cdup" or not graph.chains:
        return Distinct(graph.arcs, [term for chain in graph.chains for term in path_sums(chain)])
    lists = pin(_group_lists([chain.collapse() for chain in graph.chains], partitions), eager=False)
    found = summary(
        lists.withColumn("group", sf.col("groups")[0]), hubs=sf.bool_or("hub"), large=sf.bool_or(_is_large())
    )
    ordinary = lists.where("NOT hub")
    members = ordinary.select("node", "side", "groups", sf.posexplode("groups").alias("place", "group"))
    members = members.selectExpr("group", "node", "side", "slice(groups, 1, place) AS earlier")
    terms: list[Term] = [[_bitmaps(members.where(~_is_large()), partitions, loops=False)]]
    if found["large"]:
        terms += _large_groups(pin(members.where(_is_large())), partitions)
    arcs = _add_arcs(graph, _hub_arcs(lists)) if found["hubs"] else graph.arcs
    return Distinct(None if arcs is None else pin(_mark_covered(arcs, ordinary)), terms)


def _shipped_bitmaps(rows: DataFrame, partitions: int) -> list[Term]:
    """A row without bits joins all its sources to all its targets, and is summed as a plain virtual node."""
    terms: list[Term] = [[Bitmaps.deal(rows.where("length(bits) > 0"), partitions)]]
    whole = rows.where("length(bits) = 0")
    if not whole.isEmpty():
        whole = pin(whole.withColumn("group", sf.monotonically_increasing_id()))
        up = whole.selectExpr("explode(sources) AS src", "group AS dst")
        terms += path_sums(Chain([up, whole.selectExpr("group AS src", "explode(targets) AS dst")]))
    return terms


def _group_lists(chains: Sequence[Chain], partitions: int) -> DataFrame:
    """Return each node's ranked `groups` on each `side`, and whether it is a `hub` there."""
    mirrored = all(chain.mirrored for chain in chains)
    sides = []
    for k, chain in enumerate(chains):
        up, down = chain.hops
        for side, hop in [(BOTH, up)] if mirrored else [(SOURCE, up), (TARGET, reverse(down))]:
            sides.append(hop.selectExpr(f"{k} AS chain", "dst AS key", "src AS node", f"{side} AS side"))
    members = union(sides)
    groups = members.groupBy("chain", "key").agg(sf.count("*").alias("size"), sf.bit_or("side").alias("sides"))
    # Ranking by the length of the size is as good as by the size, and needs no sort.
    rank = f"shiftleft(64L - length(bin(size)), {_RANK_SHIFT}) + monotonically_increasing_id() AS group"
    groups = pin(groups.where(f"size > 1 AND sides = {BOTH}").selectExpr("chain", "key", "size", rank))
    lists = members.join(groups, ["chain", "key"]).repartition(partitions, "node").groupBy("node", "side")
    return lists.agg(
        sf.sort_array(sf.collect_list("group")).alias("groups"),
        sf.expr(f"count(*) > {_HUB_GROUPS} AND count(*) * count(*) > 8 * sum(size)").alias("hub"),
    )


def _is_large() -> Column:
    return sf.col("group") < (65 - _LARGE_BITS) << _RANK_SHIFT


def _on(side: int) -> Column:
    return sf.col("side").isin(side, BOTH)


def _bitmaps(members: DataFrame, partitions: int, *, loops: bool) -> Bitmaps:
    kernel = _kernels.build_bitmaps
    by_group = members.repartition(partitions, "group").sortWithinPartitions("group")
    rows = by_group.mapInArrow(lambda batches: kernel(batches, loops=loops), _kernels.BITMAPS)
    return Bitmaps.deal(pin(rows, eager=False), partitions)


def _large_groups(members: DataFrame, partitions: int) -> list[Term]:
    """Sum into classes, between classes, and back out. Large groups come first, so a loop in any is counted here."""
    key = ["group", "side", "earlier"]
    classes = pin(members.select(key).distinct().withColumn("class", sf.monotonically_increasing_id()))
    classed = pin(members.join(classes, key).select("group", "side", "node", "class"))
    sources = classed.where(_on(SOURCE))
    targets = classed.where(_on(TARGET))
    looped = sources.select("group", "node").intersect(targets.select("group", "node")).select("node").distinct()
    return [
        [
            Arcs(sources.selectExpr("node AS src", "class AS dst")),
            _bitmaps(classes.withColumnRenamed("class", "node"), partitions, loops=True),
            Arcs(targets.selectExpr("class AS src", "node AS dst"), from_virtual=True),
        ],
        [Arcs(looped.selectExpr("node AS src", "node AS dst", "-1 AS weight"))],
    ]


def _hub_arcs(lists: DataFrame) -> DataFrame:
    """Return the paths that start or end at a hub."""
    members = lists.select("node", "side", "hub", sf.explode("groups").alias("group"))
    sources = members.where(_on(SOURCE)).selectExpr("group", "node AS src", "hub AS from_hub")
    targets = members.where(_on(TARGET)).selectExpr("group", "node AS dst", "hub AS to_hub")
    leaving = sources.where("from_hub").join(targets, "group")
    arriving = sources.where("NOT from_hub").join(targets.where("to_hub"), "group")
    return leaving.union(arriving).where("src != dst").select("src", "dst")


def _add_arcs(graph: Condensed, more: DataFrame) -> DataFrame:
    arcs = more if graph.arcs is None else graph.arcs.unionByName(more, allowMissingColumns=True)
    values = [sf.max(name).alias(name) for name in property_columns(graph.edge_properties)]
    return arcs.groupBy("src", "dst").agg(sf.lit(False).alias("covered"), *values)


def _mark_covered(arcs: DataFrame, lists: DataFrame) -> DataFrame:
    sources = lists.where(_on(SOURCE)).selectExpr("node AS src", "groups AS leaving")
    targets = lists.where(_on(TARGET)).selectExpr("node AS dst", "groups AS arriving")
    covered = sf.expr("src != dst AND coalesce(arrays_overlap(leaving, arriving), false)")
    joined = arcs.join(sources, "src", "left").join(targets, "dst", "left")
    return joined.withColumn("covered", covered).select(*arcs.columns)
