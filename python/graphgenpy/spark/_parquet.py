"""A condensed graph as a folder of Parquet tables. The manifest is written last, so a part of a graph is never read."""

from __future__ import annotations

import json
from typing import Any

from pyspark.errors import AnalysisException
from pyspark.sql import DataFrame, SparkSession
from pyspark.sql import functions as sf

from .._errors import FormatError
from ._condensed import Chain, Condensed, Weight, mirror, property_columns
from ._frames import pin, reverse

_VERSION = 2


def write(graph: Condensed, path: str, *, overwrite: bool) -> None:
    session = graph.nodes.sparkSession
    tables = {"nodes": graph.nodes, "arcs": graph.arcs, "bitmaps": graph.bitmaps}
    for k, chain in enumerate(graph.chains):
        hops = chain.hops[:1] if chain.mirrored and len(chain.hops) == 2 else chain.hops
        tables.update({f"chain{k}_hop{j}": hop for j, hop in enumerate(hops)})
    shares = [(name, part) for name, parts in graph.shares.items() for part in parts]
    for k, (_, part) in enumerate(shares):
        hops = part.groups.hops[1:] if part.groups.mirrored else part.groups.hops[::-1]
        tables.update({f"shares{k}_{side}": hop for side, hop in zip(("down", "up"), hops, strict=False)})
    manifest = {
        "version": _VERSION,
        "representation": graph.representation,
        "directed": graph.directed,
        "query": graph.query,
        "node_properties": list(graph.node_properties),
        "edge_properties": list(graph.edge_properties),
        "arcs": graph.arcs is not None,
        "chains": [{"hops": len(chain.hops), "mirrored": chain.mirrored} for chain in graph.chains],
        "shares": [_describe(name, part) for name, part in shares],
    }
    mode = "overwrite" if overwrite else "errorifexists"
    try:
        _write_manifest(session, path, {}, mode)
        for name, table in tables.items():
            if table is not None:
                table.write.parquet(f"{path}/{name}", mode)
    except AnalysisException as error:
        if error.getCondition() == "PATH_ALREADY_EXISTS":
            raise FileExistsError(f"{path} already holds a graph; pass overwrite=True to replace it") from None
        raise
    _write_manifest(session, path, manifest, "overwrite")


def _describe(name: str, part: Weight) -> dict[str, Any]:
    columns = [column for column in part.groups.hops[1].columns if column not in ("src", "dst")]
    return {"name": name, "mirrored": part.groups.mirrored, "measure": part.measure, "columns": columns}


def _write_manifest(session: SparkSession, path: str, manifest: dict[str, Any], mode: str) -> None:
    row = session.range(0, 1, 1, 1).select(sf.lit(json.dumps(manifest)).alias("manifest"))
    row.write.parquet(f"{path}/manifest", mode)


def read(session: SparkSession, path: str) -> Condensed:
    try:
        (text,) = session.read.parquet(f"{path}/manifest").select("manifest").first() or ("{}",)
    except AnalysisException as error:
        raise FormatError(f"{path} holds no graph: write_parquet makes one, with a folder called manifest") from error
    try:
        manifest = json.loads(text)
        if not manifest:
            raise FormatError(f"the graph in {path} was not written to the end; write it again")
        if manifest["version"] > _VERSION:
            raise FormatError(f"the graph in {path} comes from a newer release; upgrade graphgenpy")
        return _read_tables(session, path, manifest)
    except (AnalysisException, KeyError, TypeError, ValueError) as error:
        cause = str(error).partition("\n")[0]
        raise FormatError(f"the graph in {path} is damaged ({cause}); write it again") from error


def _read_tables(session: SparkSession, path: str, manifest: dict[str, Any]) -> Condensed:
    def table(name: str, *columns: str) -> DataFrame:
        return pin(session.read.parquet(f"{path}/{name}").select(*columns))  # so that the folder may be overwritten

    chains = []
    for k, chain in enumerate(manifest["chains"]):
        halved = chain["mirrored"] and chain["hops"] == 2
        hops = [table(f"chain{k}_hop{j}", "src", "dst") for j in range(1 if halved else chain["hops"])]
        chains.append(Chain([hops[0], reverse(hops[0])] if halved else hops, chain["mirrored"]))
    shares: dict[str, list[Weight]] = {}
    for k, share in enumerate(manifest["shares"]):
        if manifest["version"] == 1:
            share |= {"measure": "sum", "columns": ["weight"]}
        down = table(f"shares{k}_down", "src", "dst", *share["columns"])
        up_columns = [column for column in down.columns if column != "weight"]
        groups = mirror(down) if share["mirrored"] else Chain([table(f"shares{k}_up", *up_columns), down])
        shares.setdefault(share["name"], []).append(Weight(groups, share["measure"]))
    arc_columns = ["src", "dst", "covered", *property_columns(manifest["edge_properties"])]
    return Condensed(
        representation=manifest["representation"],
        directed=manifest["directed"],
        query=manifest["query"],
        nodes=table("nodes", "node", "id", *property_columns(manifest["node_properties"])),
        node_properties=manifest["node_properties"],
        arcs=table("arcs", *arc_columns) if manifest["arcs"] else None,
        edge_properties=manifest["edge_properties"],
        chains=chains,
        bitmaps=table("bitmaps", "sources", "targets", "bits") if manifest["representation"] == "bitmap" else None,
        shares=shares,
    )
