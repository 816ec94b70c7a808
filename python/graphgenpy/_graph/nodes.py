"""`Graph.nodes`: the ids, and the properties of each."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, MutableMapping
from itertools import chain, islice, repeat
from typing import TYPE_CHECKING, Any

import numpy as np
import numpy.typing as npt

from .._native.graph import GraphBase
from .._native.nodes import Node, NodeTable, as_id, pandas_bytes
from .._native.wire import as_list
from .._optional import require
from . import caller
from .node_column import node_column

if TYPE_CHECKING:
    import pandas as pd


def has_node(graph: GraphBase, node: Node) -> bool:
    """Return whether the graph has the node. Something that cannot be an id is not in the graph."""
    graph._check_open()  # a closed graph is still an error
    try:
        return bool(graph._call("has_node", node=as_id(node)))
    except (TypeError, ValueError):
        return False


def require_node(graph: GraphBase, node: Node) -> None:
    """Raise the native library's error, which shows what the ids look like, unless the graph has the node."""
    if not has_node(graph, node):
        _locate(graph, node)


def _locate(graph: GraphBase, node: Node) -> tuple[NodeTable, npt.NDArray[Any]]:
    """Return the graph's nodes, and an array that holds the row of this one."""
    found = graph._call("locate", node=as_id(node))
    return NodeTable(found["nodes"]), np.array([found["row"]])


def own_id(graph: GraphBase, node: Node) -> Node:
    """Return a node's id as the graph has it, which may be 1 where the caller has True or 1.0."""
    table, row = _locate(graph, node)
    return table.take(row)[0]


def records(columns: Mapping[str, Any], count: int) -> Iterator[dict[str, Any]]:
    """Turn columns of properties into a dict per row, without the NULLs."""
    rows = zip(*map(as_list, columns.values()), strict=True) if columns else repeat((), count)
    return ({name: value for name, value in zip(columns, row, strict=True) if value is not None} for row in rows)


def node_records(table: NodeTable) -> Iterator[dict[str, Any]]:
    """Iterate over the properties of each node, of which only a batch is held at a time."""
    return chain.from_iterable(records(table.properties(rows), len(rows)) for rows in table.batches())


class NodeView(Mapping[Node, "NodeProperties"]):
    """What ``g.nodes`` is: a mapping from each id, in ascending order, to the node's `NodeProperties`.

    Examples
    --------
    >>> import graphgenpy as gg
    >>> g = gg.connect({"cast": {"actor": [1, 2], "film": [7, 7]}}).project("cast", "actor", "film")
    >>> g.nodes[1]["name"] = "Ann"
    >>> list(g.nodes), list(g.nodes(data="name"))
    ([1, 2], [(1, 'Ann'), (2, None)])
    """

    def __init__(self, graph: GraphBase) -> None:
        self._graph = graph

    def __iter__(self) -> Iterator[Node]:
        return iter(self._graph._table())

    def __len__(self) -> int:
        return self._graph.number_of_nodes()

    def __contains__(self, node: object) -> bool:
        return has_node(self._graph, node)

    def __getitem__(self, node: Node) -> NodeProperties:
        return NodeProperties(self._graph, as_id(node))

    def __call__(self, data: bool | str = False, default: Any = None) -> Iterator[Any]:
        """Iterate over the nodes, as in ``g.nodes(data=True)``.

        Parameters
        ----------
        data : bool or str
            False gives each id, True gives ``(id, properties)``, and a property's name gives ``(id, value)``.
        default : object
            The value for a node that lacks the named property.

        Returns
        -------
        iterator
            An item for each node, in ascending order of id. One loop uses it up.
        """
        if caller.is_networkx():
            return self if data is False else list(self.data(data, default))  # type: ignore[return-value]
        return self.data(data, default)

    def data(self, data: bool | str = True, default: Any = None) -> Iterator[Any]:
        """Iterate over the nodes with their properties.

        Parameters
        ----------
        data : bool or str
            False gives each id, True gives ``(id, properties)``, and a property's name gives ``(id, value)``.
        default : object
            The value for a node that lacks the named property.

        Returns
        -------
        iterator
            An item for each node, in ascending order of id. One loop uses it up.
        """
        if data is False:
            return iter(self)
        table = self._graph._table()
        pairs = zip(table, node_records(table), strict=True)
        return pairs if data is True else ((node, found.get(data, default)) for node, found in pairs)

    def name(self, node: Node) -> Any:
        """Return what a node is called.

        Parameters
        ----------
        node : id
            The node's id.

        Returns
        -------
        object
            A property such as its ``name`` or ``title``, or else its id.

        Raises
        ------
        NodeNotFound
            If the node is not in the graph.
        """
        table, row = _locate(self._graph, node)
        return table.names_or_ids(row)[0]

    def set(self, /, **properties: Any) -> None:
        """Set whole properties at once, so that they reach files and drawings. Either all are set, or none.

        Parameters
        ----------
        **properties : NodeValues, mapping, sequence or None
            A result such as ``g.pagerank()``, a mapping or pandas Series by id, a list or array in the order of the
            nodes, or a list of sets of ids, which are numbered from 0. A node that is left out loses the property, and
            an id that is not in the graph is ignored. None removes the property.

        Examples
        --------
        >>> import graphgenpy as gg
        >>> g = gg.connect({"cast": {"actor": [1, 2, 2, 3], "film": [7, 7, 8, 8]}}).project("cast", "actor", "film")
        >>> g.nodes.set(degree=g.degree(), name=["Ann", "Bo", "Cy"])
        >>> g.nodes[2]
        {'degree': 2, 'name': 'Bo'}
        """
        with self._graph._budget():
            columns = [node_column(name, data) for name, data in properties.items()]
            self._graph._call("set_properties", properties=columns)

    def to_pandas(self) -> pd.DataFrame:
        """Return a copy of all the nodes' properties for pandas.

        Returns
        -------
        pandas.DataFrame
            It has a row for each node, indexed by id, and a column for each property.
        """
        table = self._graph._table()
        pandas = require("pandas", "to_pandas()")
        with table.budget():
            index = table.pandas_index()
            table.reserve(len(index) * sum(map(pandas_bytes, table.properties(table.sample()).values())), "copying")
            columns = {name: list(v) if isinstance(v, tuple) else v for name, v in table.properties().items()}
            frame: pd.DataFrame = pandas.DataFrame(columns, index=index)
        return frame

    def __repr__(self) -> str:
        count = len(self)
        first = map(repr, self._graph._table().take(np.arange(min(count, 5))))
        return f"<{count:,} nodes: {', '.join(islice([*first, '...'], count))}>"


class NodeProperties(MutableMapping[str, Any]):
    """What ``g.nodes[v]`` is: the properties of one node, to read and to set like a dict.

    Changes go to the graph, and setting None removes a property.
    """

    def __init__(self, graph: GraphBase, node: Node) -> None:
        self._graph = graph
        self._node = node
        self._read()

    def _read(self) -> dict[str, Any]:
        return dict(sorted(self._graph._call("node", node=self._node).items()))

    def __getitem__(self, name: str) -> Any:
        return self._read()[name]

    def __setitem__(self, name: str, value: Any) -> None:
        if not isinstance(name, str):
            raise TypeError(f"a property's name must be a str, not {name!r}")
        self._graph._call("set_node", node=self._node, properties={name: value})

    def __delitem__(self, name: str) -> None:
        if name not in self:
            raise KeyError(name)
        self[name] = None

    def __iter__(self) -> Iterator[str]:
        return iter(self._read())

    def __len__(self) -> int:
        return len(self._read())

    def copy(self) -> dict[str, Any]:
        """Return a copy of the properties.

        Returns
        -------
        dict
            The values by name. Changes to it do not go to the graph.
        """
        return self._read()

    def __repr__(self) -> str:
        return repr(self._read())
