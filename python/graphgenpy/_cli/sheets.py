"""The result of an algorithm or a plugin as rows and columns."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import numpy.typing as npt

from .._algorithms.values import NodeValues
from .._graph.describe import Community
from .._native.nodes import Node, NodeTable
from .._native.wire import as_array, as_list

_CELLS_AT_ONCE = 1 << 17
_Rows = npt.NDArray[Any]  # of a NodeTable; -1 stands for no node


@dataclass(frozen=True)
class Sheet:
    """Columns of nodes, and then columns of values. All are equally long."""

    table: NodeTable
    nodes: dict[str, _Rows]
    values: dict[str, npt.NDArray[Any]] = field(default_factory=dict)

    def taking(self, rows: slice) -> Sheet:
        nodes = {name: column[rows] for name, column in self.nodes.items()}
        return replace(self, nodes=nodes, values={name: column[rows] for name, column in self.values.items()})

    def batches(self, properties: Sequence[str] | None) -> Iterator[dict[str, list[Any]]]:
        """Yield the cells by column, for some rows at a time, and at least once.

        Beside each id are the given `properties` of its node: none for None, and all if the list is empty.
        """
        columns = [*self.nodes.values(), *self.values.values()]
        shown = {} if properties is None else _properties_to_show(self.table, properties)
        step = max(_CELLS_AT_ONCE // len(columns), 1)
        for start in range(0, max(len(columns[0]), 1), step):
            part = self.taking(slice(start, start + step))
            cells: dict[str, list[Any]] = {}
            for name, rows in part.nodes.items():
                ids, beside = _node_cells(self.table, rows, shown)
                prefix = f"{name}_" if len(self.nodes) > 1 else ""
                cells[name] = ids
                cells |= {prefix + title: column for title, column in beside.items() if prefix + title != name}
            yield cells | {name: column.tolist() for name, column in part.values.items()}


def id_cell(node: Node) -> object:
    """Return an id as `Graph.write` shows it."""
    return f"{node[0]}:{node[1]}" if isinstance(node, tuple) else node


def _properties_to_show(table: NodeTable, wanted: Sequence[str]) -> dict[str, bool]:
    """Return the columns to show beside the ids, each with whether it is the nodes' name rather than a property."""
    first_rows = next(table.batches(), np.empty(0, np.uint32))
    properties = table.properties(first_rows)
    for title in wanted:
        if title not in properties and not (title == "name" and table.has_names):
            raise ValueError(f"the nodes have no property {title}; they have {', '.join(properties) or 'none'}")
    if wanted:
        return {title: title not in properties for title in wanted}
    if not table.has_names:
        return dict.fromkeys(properties, False)
    names = table.names(first_rows)
    naming = next((title for title, column in properties.items() if as_list(column) == names), "name")
    return {naming: True} | {title: False for title in properties if title != naming}


def _node_cells(table: NodeTable, rows: _Rows, shown: Mapping[str, bool]) -> tuple[list[Any], dict[str, list[Any]]]:
    """Return the ids in some rows, and the columns that are shown beside them."""
    present = rows >= 0
    found = rows[present].astype(np.uint32)

    def padded(cells: Sequence[Any]) -> list[Any]:
        column = np.full(len(rows), None, object)
        column[present] = as_array(tuple(cells))
        return list(column)

    properties = table.properties(found) if shown else {}
    beside = {title: table.names(found) if is_name else as_list(properties[title]) for title, is_name in shown.items()}
    return padded(list(map(id_cell, table.take(found)))), {title: padded(cells) for title, cells in beside.items()}


def of_node_values(table: NodeTable, columns: Mapping[str, NodeValues[Any]], top: int | None) -> Sheet:
    """Return a row for each node that has values, or for the `top` that are highest in the first column."""
    first = next(iter(columns.values()))
    places = np.arange(len(first)) if top is None else first._table.rows([node for node, _ in first.top(top)])
    rows = places if len(first) == len(table) else table.rows(first._table.take(places))
    return Sheet(table, {"id": rows}, {name: column.to_numpy()[places] for name, column in columns.items()})


def of_communities(table: NodeTable, communities: Sequence[Community]) -> Sheet:
    def listed(items: Sequence[Any]) -> str:
        return "; ".join(map(str, items))

    values: dict[str, list[Any]] = {
        "community": [id_cell(c.label) for c in communities],
        "size": [c.size for c in communities],
        "members": [listed(list(map(id_cell, c.members))) for c in communities],
        "groups": [listed(c.groups) for c in communities],
    }
    return Sheet(table, {}, {name: as_array(tuple(column)) for name, column in values.items()})


def of_result(table: NodeTable, method: str, arguments: Mapping[str, Any], result: Any) -> Sheet | None:
    """Return any other result of a method as a sheet, unless it is a single value."""
    match method:
        case "shortest_path" | "articulation_points":
            return Sheet(table, {"id": table.rows(result)})
        case "densest_subgraph":
            density, members = result
            return Sheet(table, {"id": np.sort(table.rows(list(members)))}, {"density": np.full(len(members), density)})
        case "similar" | "recommend":
            scores = np.array([score for _, score in result])
            return Sheet(table, {"id": table.rows([node for node, _ in result])}, {"score": scores})
        case "bridges":
            return Sheet(table, _ends(table, result))
        case "link_scores":
            return Sheet(table, _ends(table, arguments["pairs"]), {"score": result})
        case "sample_neighbors":
            sampled, (sources, targets) = result
            return Sheet(table, {"source": sampled[sources], "target": sampled[targets]})
        case "random_walks":
            return Sheet(table, {f"step{i}": column for i, column in enumerate(result.T)})
        case _ if isinstance(result, np.ndarray):  # a row for each node
            columns = np.atleast_2d(result.T)
            return Sheet(table, {"id": np.arange(len(result))}, {f"x{i}": column for i, column in enumerate(columns)})
    return None


def _ends(table: NodeTable, pairs: Sequence[tuple[Node, Node]]) -> dict[str, _Rows]:
    return {"source": table.rows([u for u, _ in pairs]), "target": table.rows([v for _, v in pairs])}
