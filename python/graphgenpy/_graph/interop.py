"""Expanded copies for other libraries, and an operator that needs no copy."""

from __future__ import annotations

from collections.abc import Mapping
from types import MappingProxyType
from typing import Any

import numpy as np
import numpy.typing as npt

from .._algorithms import arguments as check
from .._errors import intercept_warnings
from .._native import memory
from .._native.graph import GraphBase
from .._native.nodes import pandas_bytes
from .._native.wire import as_array, as_list
from .._optional import require
from .edge_arrays import EdgeArrays
from .nodes import node_records, records

# What a copy takes at its peak on 64-bit CPython, in bytes. A dict that has just grown is a third full.
_NETWORKX_NODE = 900
_NETWORKX_EDGE = 180
_NETWORKX_ATTRIBUTES = 130
_NETWORKX_PROPERTY = 48
_IGRAPH_NODE = 100
_IGRAPH_EDGE = 40
_IGRAPH_BUILDING = 64  # for each edge, while igraph sorts them


class Interop(GraphBase):
    """The part of `Graph` that hands it to other libraries."""

    __networkx_backend__ = "graphgenpy"
    _networkx_attributes: Mapping[Any, Any] = MappingProxyType({})  # `G.graph` of the graph that this one came from

    def is_multigraph(self) -> bool:
        """Return whether two nodes can have several edges, as NetworkX asks of a graph.

        Returns
        -------
        bool
            Always False.
        """
        return False

    def to_networkx(self) -> Any:
        """Return a copy for NetworkX, in which every edge is stored.

        It takes about 200 bytes an edge, and 350 with a weight. Many NetworkX functions take a `Graph` as it is, and
        need no copy.

        Returns
        -------
        networkx.Graph or networkx.DiGraph
            It has all the properties of the nodes and the edges.

        Raises
        ------
        MemoryLimitError
            If the copy would not fit the graph's `memory_limit`. That is known before the edges are copied.

        Examples
        --------
        >>> import graphgenpy as gg
        >>> db = gg.connect({"member": {"person": [1, 2, 1, 2], "club": ["a", "a", "b", "b"]}})
        >>> db.project("member", "person", "club", weight="count").to_networkx().edges(data=True)
        EdgeDataView([(1, 2, {'weight': 2})])
        """
        networkx = require("networkx", "to_networkx()")
        with self._budget():
            edges = EdgeArrays(self)
            attributes = _NETWORKX_ATTRIBUTES + edges.property_bytes() if edges.sample else 0
            edges.reserve(
                "NetworkX",
                per_node=_NETWORKX_NODE + edges.node_bytes(_NETWORKX_PROPERTY),
                per_edge=_NETWORKX_EDGE + attributes,
            )
            copy = networkx.DiGraph() if self._directed else networkx.Graph()
            copy.graph.update(self._networkx_attributes)
            ids = np.fromiter(edges.table, object, len(edges.table))  # the edges at a node share one object for its id
            copy.add_nodes_from(zip(ids, node_records(edges.table), strict=True))
            for sources, targets, properties in edges:
                copy.add_edges_from(zip(ids[sources], ids[targets], records(properties, len(sources)), strict=True))
        return copy

    def to_igraph(self) -> Any:
        """Return a copy for igraph, in which every edge is stored. It takes about 64 bytes an edge.

        Returns
        -------
        igraph.Graph
            It has all the properties. Its vertices are in the order of `nodes`, and their attribute ``"name"`` holds
            the ids; a property of that name becomes ``"name_"``.

        Raises
        ------
        MemoryLimitError
            If the copy would not fit the graph's `memory_limit`. That is known before the edges are copied.

        Examples
        --------
        >>> import graphgenpy as gg
        >>> db = gg.connect({"member": {"person": ["ann", "bo"], "club": [1, 1]}})
        >>> copy = db.project("member", "person", "club").to_igraph()
        >>> copy.vs["name"], copy.get_edgelist()
        (['ann', 'bo'], [(0, 1)])
        """
        igraph = require("igraph", "to_igraph()")
        with self._budget():
            edges = EdgeArrays(self)
            building = _IGRAPH_BUILDING + 8 * len(edges.sample)
            built = _IGRAPH_EDGE + 8 * len(edges.sample) + edges.property_bytes()
            edges.reserve("igraph", per_node=_IGRAPH_NODE + edges.node_bytes(16), per_edge=max(building, built))
            ends, properties = edges.collect(np.uint32)
            copy = igraph.Graph(n=len(edges.table), directed=self._directed)
            flat = iter(ends.reshape(-1).data)
            copy.add_edges(zip(flat, flat, strict=True))  # of an array, igraph would first make a list for each edge
            del ends, flat
            copy.vs["name"] = list(edges.table)
            for name, column in _merge_columns({"name": None}, edges.table.properties()).items():
                if column is not None:
                    copy.vs[name] = as_list(column)
            for name in list(properties):
                copy.es[name] = properties.pop(name).tolist()
        return copy

    def to_pandas(self) -> Any:
        """Return the edges as a data frame. For the nodes, call ``g.nodes.to_pandas()``.

        Returns
        -------
        pandas.DataFrame
            The columns are ``source``, ``target`` and one for each edge property. An undirected edge is one row.

        Raises
        ------
        MemoryLimitError
            If the copy would not fit the graph's `memory_limit`. That is known before the edges are copied.

        Examples
        --------
        >>> import graphgenpy as gg
        >>> db = gg.connect({"member": {"person": [1, 2, 1, 2], "club": ["a", "a", "b", "b"]}})
        >>> db.project("member", "person", "club", weight="count").to_pandas()
           source  target  weight
        0       1       2       2
        """
        pandas = require("pandas", "to_pandas()")
        with self._budget():
            edges = EdgeArrays(self)
            listed = edges.table.ids
            edges.table.reserve(len(listed) * pandas_bytes(listed), "copying")
            ids = pandas.Series(as_array(listed)).infer_objects().array
            per_id = -(-ids.nbytes // max(len(ids), 1))  # Arrow text is copied for each row
            properties = sum(map(pandas_bytes, edges.sample.values()))
            edges.reserve("pandas", per_node=0, per_edge=16 + 2 * per_id + properties)
            ends, found = edges.collect(np.int32 if len(ids) < 2**31 else np.int64)
            columns = {
                name: pandas.Series(c, copy=False).infer_objects() if c.dtype == object else c
                for name, c in found.items()
            }
            return pandas.DataFrame(
                _merge_columns({"source": ids.take(ends[:, 0]), "target": ids.take(ends[:, 1])}, columns), copy=False
            )

    def to_scipy(self, weight: str | None = "weight", dtype: npt.DTypeLike = np.float64) -> Any:
        """Return the adjacency matrix, whose entry in row u and column v is the weight of the edge from u to v.

        `as_operator` multiplies by the same matrix without storing it.

        Parameters
        ----------
        weight : str or None
            The edge property that gives the entries. An edge without it is 1, and with None every edge is.
        dtype : NumPy type
            The type of the entries.

        Returns
        -------
        scipy.sparse.csr_array
            Its rows and columns are in the order of `nodes`.

        Raises
        ------
        MemoryLimitError
            If the copy would not fit the graph's `memory_limit`. That is known before the edges are copied.

        Examples
        --------
        >>> import graphgenpy as gg
        >>> g = gg.connect({"link": {"a": [1, 2], "b": [2, 3]}}).extract("Edges(A, B) :- link(A, B).")
        >>> g.to_scipy(dtype=int).toarray().tolist()
        [[0, 1, 0], [0, 0, 1], [0, 0, 0]]
        """
        sparse = require("scipy.sparse", "to_scipy()")
        with self._budget():
            batches = self._stream("matrix", weight=check.weight(weight))
            shape = next(batches)
            size = len(shape["offsets"]) - 1
            entries = int(shape["offsets"][-1])
            index = np.dtype(np.int32 if max(size, entries) < 2**31 else np.int64)
            needed = entries * (index.itemsize + np.dtype(dtype).itemsize) + size * (index.itemsize + 8)
            self._reserve(needed, f"a SciPy matrix of {entries:,} entries, which as_operator() does without,")
            columns = memory.empty(entries, index)
            values = memory.empty(entries, dtype)
            start = 0
            for batch in batches:
                end = start + len(batch["columns"])
                columns[start:end] = batch["columns"]
                values[start:end] = batch["weights"] if shape["weighted"] else 1
                start = end
            return sparse.csr_array((values, columns, shape["offsets"].astype(index)), shape=(size, size), copy=False)

    def as_operator(self, weight: str | None = "weight") -> Any:
        """Return the adjacency matrix as something that SciPy can multiply by, without expanding the graph.

        A product costs what a round of `pagerank` does. The operator stays as it is when the graph is edited or closed.

        Parameters
        ----------
        weight : str or None
            The edge property that gives the entries. An edge without it is 1, and with None every edge is.

        Returns
        -------
        scipy.sparse.linalg.LinearOperator
            Its rows and columns are in the order of `nodes`.

        Examples
        --------
        >>> import graphgenpy as gg
        >>> from scipy.sparse.linalg import eigsh
        >>> db = gg.connect({"member": {"person": [1, 2, 3, 4], "club": ["a", "a", "a", "a"]}})
        >>> values, vectors = eigsh(db.project("member", "person", "club").as_operator(), k=1)
        >>> values.round(6).tolist()
        [3.0]
        """
        linalg = require("scipy.sparse.linalg", "as_operator()")
        graph = self._derive("copy")
        weight = check.weight(weight)
        size = graph.number_of_nodes()

        def product(vector: npt.NDArray[np.float64], transposed: bool) -> Any:
            with memory.allocating(vector.nbytes, "multiplying by the adjacency matrix", graph.memory_limit):
                return graph._call("multiply", vector=vector, transposed=transposed, weight=weight).copy()

        def multiply(x: npt.NDArray[Any], transposed: bool = False) -> Any:
            if np.iscomplexobj(x):
                return multiply(x.real, transposed) + 1j * multiply(x.imag, transposed)
            with intercept_warnings():
                return product(np.asarray(x, np.float64).ravel(), transposed)

        if weight is not None:
            product(np.zeros(size), False)  # warns of a misspelt weight here and once, not within each step of a solver
        return linalg.LinearOperator((size, size), multiply, rmatvec=lambda x: multiply(x, True), dtype=np.float64)


def _merge_columns(fixed: Mapping[str, Any], properties: Mapping[str, Any]) -> dict[str, Any]:
    """Return both sets of columns. A property whose name is taken gets underscores after it."""
    columns = dict(fixed)
    for name, column in properties.items():
        free = name
        while free in columns or (free != name and free in properties):
            free += "_"
        columns[free] = column
    return columns
