"""The methods of `Graph` that `run` offers. A method's signature says what each `-p NAME=VALUE` must be.

A value has been read as JSON if it could be. An id may also be written as the command prints it, such as `Actor:7` or
`2024-01-31`. Where a method takes many values, `@FILE` names a CSV file of them.
"""

from __future__ import annotations

import csv
import difflib
import inspect
import json
import re
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from io import StringIO
from pathlib import Path
from typing import Any

import numpy as np

from .._algorithms import algorithm_names
from .._database.query_text import read_text_file
from .._errors import NodeNotFound
from .._graph import Graph
from .._native.nodes import Node
from .sheets import id_cell
from .values import json_or_text

METHODS = (*algorithm_names(), "describe", "filter_edges", "top_k", "backbone", "ego", "subgraph")

_PLAIN = {
    "bool": ((bool,), "true or false"),
    "int": ((int,), "a whole number"),
    "float": ((int, float), "a number"),
    "str": ((str,), "a name"),
}
_EXAMPLES = {
    "labels": "louvain",
    "features": "@FILE",
    "pairs": "@FILE",
    "fanouts": "10,5",
    "nodes": "ID,ID",
    "source": "ID",
    "u": "ID",
    "v": "ID",
    "name": "PROPERTY",
}


def parameters_of(method: str) -> dict[str, inspect.Parameter]:
    _, *parameters = inspect.signature(getattr(Graph, method)).parameters.values()
    return {parameter.name: parameter for parameter in parameters}


def returns_graph(method: str) -> bool:
    return bool(re.fullmatch(r"\w*Graph|_G", _result_type(method)))


def _result_type(method: str) -> str:
    return str(inspect.signature(getattr(Graph, method)).return_annotation)


def hint(name: str, known: Iterable[str]) -> str:
    """Return a question that proposes the known name which is most like a misspelt one, if any is."""
    return "".join(f" Did you mean {close}?" for close in difflib.get_close_matches(name, list(known), n=1))


def check_names(method: str, given: Mapping[str, object]) -> None:
    """Refuse arguments that a method does not take, and the lack of those that it needs."""
    parameters = parameters_of(method)
    for name in given.keys() - parameters.keys():
        takes = f"It takes {', '.join(parameters)}." if parameters else "It takes none."
        raise ValueError(f"{method} has no argument {name}.{hint(name, parameters) or ' ' + takes}")
    missing = [name for name, p in parameters.items() if p.default is p.empty and name not in given]
    if missing:
        flags = " ".join(f"-p {name}={_EXAMPLES.get(name, 'VALUE')}" for name in missing)
        raise ValueError(f"{method} needs {' and '.join(missing)}; add {flags}")


class Arguments:
    """Turns the values of `-p` into the arguments of one graph's methods."""

    def __init__(self, g: Graph) -> None:
        self._g = g
        self._table = g._table()
        self._printed: dict[str, Node] | None = None

    def read(self, method: str, given: Mapping[str, Any]) -> dict[str, Any]:
        parameters = parameters_of(method)
        return {name: self._argument(parameters[name], value) for name, value in given.items()}

    def _argument(self, parameter: inspect.Parameter, value: Any) -> Any:
        name = parameter.name
        forms = str(parameter.annotation).split(" | ")
        takes_none = parameter.default is None or (parameter.default is not parameter.empty and "None" in forms)
        if value is None and takes_none:
            return None
        by_name: dict[str, Callable[[str, Any], Any]] = {
            "labels": self.values_of_nodes,
            "centrality": self.values_of_nodes,
            "features": self._features,
            "pairs": self._pairs,
        }
        if name in by_name:
            return by_name[name](name, value)
        if "Node" in forms:
            return self._node(value)
        if "Iterable[Node]" in forms:
            return [self._node(item) for item in self._items(value)]
        if "Mapping[Node, float]" in forms and not ("float" in forms and isinstance(value, (int, float))):
            return {node: _plain(name, number, ["float"]) for node, number in self._mapping(name, value).items()}
        if sequence := re.fullmatch(r"Sequence\[(\w+)\]", forms[0]):
            items = value if isinstance(value, list) else map(json_or_text, str(value).split(","))
            return [_plain(name, item, [sequence[1]]) for item in items]
        return _plain(name, value, forms)

    def _node(self, value: Any) -> Node:
        node = tuple(value) if isinstance(value, list) else value
        if self._has(node):
            return node
        if self._printed is None:
            self._printed = {str(id_cell(known)): known for known in self._g}
        for text in (str(value), str(value).removeprefix("'"), str(value).strip()):  # the quote that guards a formula
            if text in self._printed:
                return self._printed[text]
        raise NodeNotFound(f"node {_shown(value)} is not in the graph")

    def _has(self, node: Any) -> bool:
        parts = node if isinstance(node, tuple) else (node,)
        return all(isinstance(part, (int, float, str)) for part in parts) and self._table.row(node) is not None

    def _items(self, value: Any) -> list[Any]:
        """Read a JSON list, the first column of a file, one id, or ids with commas between them."""
        if isinstance(value, list):
            return value
        if _names_file(value):
            return [row[0] for row in _rows(value)]
        return value.split(",") if isinstance(value, str) and not self._has(value) else [value]

    def _pairs(self, name: str, value: Any) -> list[tuple[Node, Node]]:
        pairs = [row[:2] for row in _rows(value)] if _names_file(value) else value
        if not isinstance(pairs, list) or not all(isinstance(pair, list) and len(pair) == 2 for pair in pairs):
            raise ValueError(f"-p {name} must be pairs of ids, as '[[1, 2], [1, 3]]', or @FILE with two columns")
        return [(self._node(u), self._node(v)) for u, v in pairs]

    def _mapping(self, name: str, value: Any) -> dict[Node, Any]:
        """Read a JSON object, the first and last columns of a file, or a property of the nodes."""
        if isinstance(value, dict):
            return {self._node(key): given for key, given in value.items()}
        if _names_file(value):
            rows = _rows(value)
            if any(len(row) < 2 for row in rows):
                raise ValueError(f"each row of {value[1:]} needs an id and a value, with a comma between them")
            return {self._node(row[0]): json_or_text(row[-1].strip()) for row in rows}
        if isinstance(value, str) and value in self._properties():
            return {node: given for node, given in self._g.nodes(data=value) if given is not None}
        properties = ", ".join(self._properties()) or "they have none"
        raise ValueError(
            f"{name} needs a value for each node, and {_shown(value)} gives none. Name a property of the nodes "
            f"({properties}), or give @FILE with ids and values, or a JSON object"
        )

    def values_of_nodes(self, name: str, value: Any) -> Any:
        """Read a mapping, a JSON list of lists of ids, or the name of an algorithm to run, such as louvain."""
        if isinstance(value, list) and all(isinstance(members, list) for members in value):
            return [{self._node(member) for member in members} for members in value]
        if value in algorithm_names() and value not in self._properties():
            needs_arguments = any(p.default is p.empty for p in parameters_of(value).values())
            if needs_arguments or not _result_type(value).startswith("NodeValues"):
                raise ValueError(f"{name} must give each node a value, as louvain does, and {value} alone does not")
            return getattr(self._g, value)()
        return self._mapping(name, value)

    def _properties(self) -> list[str]:
        return list(self._table.properties(np.empty(0, np.uint32)))

    def _features(self, name: str, value: Any) -> Any:
        """Read a .npy file, a file with an id and numbers in each row, or properties with commas between them."""
        if isinstance(value, list):
            return value
        if _names_file(value) and value.endswith(".npy"):
            with suppress(ValueError, EOFError):
                return np.load(value[1:], allow_pickle=False)
            raise ValueError(f"{value[1:]} is not a NumPy file of numbers")
        if _names_file(value):
            by_node = {self._node(node): list(map(json_or_text, numbers)) for node, *numbers in _rows(value)}
        else:
            columns = [self._mapping(name, column) for column in str(value).split(",")]
            by_node = {node: [column.get(node) for column in columns] for node in self._g}
        width = max(map(len, by_node.values()), default=0)
        for node in self._g:
            numbers = [number for number in by_node.get(node, ()) if isinstance(number, (int, float))]
            if len(numbers) < max(width, 1):
                raise ValueError(f"-p {name} must give each node as many numbers, but node {id_cell(node)} lacks some")
        return np.array([by_node[node] for node in self._g], np.float64)


def _plain(name: str, value: Any, forms: list[str]) -> Any:
    """Check a number, a truth value or a name against the forms that its parameter is declared to take."""
    allowed = [_PLAIN[form] for form in forms if form in _PLAIN]
    if "bool" in forms and value in (0, 1, "True", "False"):
        return value in (1, "True")
    if "int" in forms and isinstance(value, float) and value.is_integer():
        return int(value)
    if "float" in forms and isinstance(value, str):
        with suppress(ValueError):
            return float(value)  # JSON lacks such spellings as .5 and inf
    if not allowed or any(type(value) in types for types, _ in allowed):
        return value
    wanted = [words for _, words in allowed] + ["null"] * ("None" in forms)
    raise ValueError(f"-p {name} must be {' or '.join(wanted)}, not {_shown(value)}")


def _shown(value: Any) -> str:
    return json.dumps(value, ensure_ascii=False)


def _names_file(value: Any) -> bool:
    return isinstance(value, str) and value.startswith("@")


def _rows(value: str) -> list[list[str]]:
    """Return the rows of the CSV file in @FILE, without a header such as `run` prints."""
    text = read_text_file(Path(value[1:]).expanduser())
    separator = re.search(r"[,;\t]", text.lstrip().partition("\n")[0])
    try:
        lines = csv.reader(StringIO(text, newline=""), delimiter=separator[0] if separator else ",")
        rows = [row for row in lines if "".join(row).strip()]
    except csv.Error:
        raise ValueError(f"{value[1:]} is not a CSV file") from None
    return rows[1:] if rows and rows[0][0].strip().lower() in ("id", "source") else rows
