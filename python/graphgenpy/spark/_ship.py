"""Sends a local graph to the cluster in its own representation, a piece at a time."""

from __future__ import annotations

import numbers
import uuid
from collections import defaultdict
from collections.abc import Mapping, Sequence
from contextlib import closing
from decimal import Decimal
from typing import Any

import numpy as np
import pyarrow as pa
from pyspark.sql import DataFrame, SparkSession
from pyspark.sql import functions as sf
from pyspark.sql.pandas.types import from_arrow_schema

from .._graph import Graph
from .._native.nodes import NodeTable
from .._native.wire import Kind
from ._condensed import Chain, Condensed, Weight, mirror, property_column
from ._frames import pin, union
from ._ids import id_column
from ._kernels import SLAB_BITS

_PIECE_ROWS = 1 << 20
_PARCEL_ROWS = 1 << 14
_TYPES = {
    Kind.NULL: pa.float64(),
    Kind.BOOLEAN: pa.bool_(),
    Kind.INTEGER: pa.int64(),
    Kind.FLOAT: pa.float64(),
    Kind.DECIMAL: pa.float64(),
    Kind.DATE: pa.date32(),
    Kind.TIMESTAMP: pa.timestamp("us"),
    Kind.INSTANT: pa.timestamp("us", "UTC"),
    Kind.BINARY: pa.binary(),
}


def ship(session: SparkSession, graph: Graph) -> Condensed:
    pieces: defaultdict[tuple[str, str], list[DataFrame]] = defaultdict(list)
    with closing(graph._stream("spark.ship", piece_rows=_PIECE_ROWS, slab_bits=SLAB_BITS)) as items:
        header = next(items)
        for piece in items:
            table = _as_bitmaps(piece) if piece["table"] == "bitmaps" else _as_pairs(piece, header)
            pieces[piece["table"], piece.get("shares", "")].append(_send(session, table))
    tables = {key: union(frames) for key, frames in pieces.items()}

    def layer(shares: str, mirrored: bool) -> Chain:
        down = tables["down", shares]
        return mirror(down) if mirrored else Chain([tables["up", shares], down])

    nodes = NodeTable(header["nodes"])
    properties = nodes.properties()
    return Condensed(
        representation=header["representation"],
        directed=graph.is_directed(),
        query=graph.query,
        nodes=_send_nodes(session, nodes.ids, list(properties.values())),
        node_properties=list(properties),
        arcs=tables.get(("arcs", "")),
        edge_properties=[p["name"] for p in header["stored"]],
        chains=[layer("", header["mirrored"])] if ("down", "") in tables else [],
        bitmaps=tables.get(("bitmaps", "")),
        shares={p["name"]: [Weight(layer(p["name"], p["mirrored"]), p["measure"])] for p in header["shares"]},
    )


def _as_bitmaps(piece: Mapping[str, Any]) -> Any:
    lengths = np.concatenate([np.zeros(3, np.int64), piece["lengths"]]).reshape(-1, 3)
    sources, targets, bits = lengths.cumsum(axis=0).astype(np.int32).T.copy()
    buffers = [None, pa.py_buffer(bits), pa.py_buffer(piece["bits"])]
    return pa.table(
        {
            "sources": pa.ListArray.from_arrays(sources, piece["sources"].astype(np.int64)),
            "targets": pa.ListArray.from_arrays(targets, piece["targets"].astype(np.int64)),
            "bits": pa.Array.from_buffers(pa.binary(), len(bits) - 1, buffers),
        }
    )


def _as_pairs(piece: Mapping[str, Any], header: Mapping[str, Any]) -> Any:
    columns = {"src": piece["sources"].astype(np.int64), "dst": piece["targets"].astype(np.int64)}
    if piece["table"] == "arcs":
        columns["covered"] = piece["covered"].astype(bool)
        for k, (described, values) in enumerate(zip(header["stored"], piece["values"], strict=True)):
            columns[property_column(k)] = _as_kind(values, described["kind"])
    elif piece["values"]:
        groups = next(p for p in header["shares"] if p["name"] == piece["shares"])
        for described, values in zip(groups["columns"], piece["values"], strict=False):
            columns[described["name"]] = _as_kind(values, described["kind"])
    return pa.table(columns)


def _as_kind(values: Any, kind: Kind) -> Any:
    """Convert a piece of a column, so that every piece has the same type. What Spark has no type for becomes text."""
    wanted = _TYPES.get(kind, pa.string())
    if isinstance(values, np.ndarray) and wanted != pa.string():
        return pa.array(values).cast(wanted, safe=False)
    convert = {pa.string(): str, pa.float64(): float}.get(wanted)
    return pa.array([value if value is None or convert is None else convert(value) for value in values], wanted)


def _as_column(values: Any) -> Any:
    """Convert a whole column. Values of several sorts become text, unless all are numbers."""
    if isinstance(values, np.ndarray):
        return pa.array(values)
    sorts = set(map(type, values)) - {type(None)}
    if sorts == {int, Decimal} or (len(sorts) == 1 and sorts != {uuid.UUID}):
        return pa.array([Decimal(v) if Decimal in sorts and v is not None else v for v in values])
    return _as_kind(values, Kind.FLOAT if all(issubclass(s, (numbers.Real, Decimal)) for s in sorts) else Kind.TEXT)


def _send_nodes(session: SparkSession, ids: Any, properties: Sequence[Any]) -> DataFrame:
    columns = {"node": pa.array(np.arange(len(ids)))}
    typed = len(ids) > 0 and isinstance(ids[-1], tuple)  # untyped nodes come first
    if typed:
        columns["type"] = pa.array([node[0] if isinstance(node, tuple) else "" for node in ids])
        ids = [node[1] if isinstance(node, tuple) else node for node in ids]
    columns["key"] = _as_column(ids) if len(ids) else pa.array([], pa.int64())
    if len(pa.table(columns).group_by(list(columns)[1:]).aggregate([])) < len(ids):
        raise ValueError(
            "the graph has ids of several sorts that a Spark column cannot tell apart, such as 1 and '1'; "
            "give the nodes types, as in Nodes:Person(ID)"
        )
    values = {property_column(k): _as_column(column) for k, column in enumerate(properties)}
    table = pa.table(columns | values)
    frame = union(_send(session, table.slice(at, _PIECE_ROWS)) for at in range(0, len(ids) or 1, _PIECE_ROWS))
    return frame.select("node", id_column(sf.col("key"), sf.col("type") if typed else None).alias("id"), *values)


def _send(session: SparkSession, table: Any) -> DataFrame:
    """Pin a table on the cluster. It travels as a few rows of arrays, since the driver makes an object of each row."""
    cuts = pa.array([*range(0, len(table) or 1, _PARCEL_ROWS), len(table)], pa.int32())
    parcels = pa.table(
        {name: pa.ListArray.from_arrays(cuts, table[name].combine_chunks()) for name in table.column_names}
    )
    frame = session.createDataFrame(parcels, from_arrow_schema(parcels.schema, prefer_timestamp_ntz=True))
    return pin(frame.select(sf.inline(sf.arrays_zip(*frame.columns))))
