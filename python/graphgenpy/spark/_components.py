"""Weakly connected components, in a number of rounds that is logarithmic whatever the diameter.

Duplicates do no harm here, so this runs on the paths as they are. Each round contracts every node into the neighbour
with the least hash, which removes a constant share of the nodes on average. What fits in one task is finished there.
"""

from __future__ import annotations

import itertools

from pyspark.sql import DataFrame
from pyspark.sql import functions as sf

from . import _kernels
from ._condensed import Chain, Condensed
from ._frames import pin, pin_and_count, reverse, starts_of_parts, union

_LINKS_PER_TASK = 2_000_000
_ROW_BITS = 33  # of monotonically_increasing_id, below the partition's number


def connected_components(graph: Condensed) -> DataFrame:
    """Return each `id` and its label."""
    labelled = graph.nodes.selectExpr("id", "node AS root")
    parts = [links for chain in graph.chains for links in _links(chain)]
    if graph.arcs is not None:
        parts.append(graph.arcs.select("src", "dst"))
    links = union([graph.nodes.selectExpr("node AS src", "node AS dst").limit(0), *parts])
    for seed in itertools.count():
        links, count = pin_and_count(_simplify(links))
        last = count <= _LINKS_PER_TASK
        roots = pin(_finish(links) if last else _contract(links, seed))
        labelled = pin(_rename(labelled, "root", roots))
        if last:
            break
        links = _rename(_rename(links, "src", roots), "dst", roots)
    return labelled.join(_labels(labelled), "root").select("id", "value")


def _links(chain: Chain) -> list[DataFrame]:
    """Return links among real nodes, one per row of the chain, that connect what the chain connects.

    All the sources and targets of a virtual node on a path are connected, so one of its sources can stand for it.
    """
    hops = list(chain.hops)
    for k in reversed(range(len(hops) - 1)):
        hops[k] = hops[k].join(hops[k + 1].selectExpr("src AS dst"), "dst", "semi")
    links = []
    reached = hops[0].select("src", "dst")
    for hop in hops[1:]:
        standins = reached.groupBy("dst").agg(sf.min("src").alias("standin"))
        links.append(reached.join(standins, "dst").select("src", "standin"))
        reached = hop.join(standins.toDF("src", "standin"), "src").selectExpr("standin AS src", "dst")
    return [*links, reached]


def _simplify(links: DataFrame) -> DataFrame:
    return links.where("src != dst").selectExpr("least(src, dst) AS src", "greatest(src, dst) AS dst").distinct()


def _contract(links: DataFrame, seed: int) -> DataFrame:
    choice = sf.min_by("dst", sf.xxhash64("dst", sf.lit(seed)))
    neighbours = links.union(reverse(links)).groupBy("src").agg(choice.alias("dst"))
    root = f"IF(xxhash64(dst, {seed}) < xxhash64(src, {seed}), dst, src) AS root"
    return neighbours.selectExpr("src AS node", root)


def _finish(links: DataFrame) -> DataFrame:
    return links.coalesce(1).mapInArrow(_kernels.find_roots, "node bigint, root bigint")


def _rename(frame: DataFrame, column: str, roots: DataFrame) -> DataFrame:
    joined = frame.join(roots.toDF(column, "renamed"), column, "left")
    return joined.withColumn(column, sf.coalesce("renamed", column)).select(*frame.columns)


def _labels(labelled: DataFrame) -> DataFrame:
    """Number the roots from 0, largest component first, without bringing them all to one task."""
    sizes = labelled.groupBy("root").agg(sf.count("*").alias("size"), sf.min("id").alias("first"))
    ranked = pin(sizes.orderBy(sf.desc("size"), "first").select("root", sf.monotonically_increasing_id().alias("at")))
    ranked = ranked.selectExpr("root", f"shiftright(at, {_ROW_BITS}) AS part", f"at % {1 << _ROW_BITS} AS row")
    starts = starts_of_parts(ranked.groupBy("part").count())
    return ranked.join(starts, "part").selectExpr("root", "start + row AS value")
