"""Vertex programs in Python: one call per superstep, on NumPy arrays."""

from __future__ import annotations

import math
import operator
import time
from collections.abc import Mapping, Sequence
from types import MappingProxyType
from typing import Any

import numpy as np
import numpy.typing as npt

from .._errors import PluginError
from .._native import bridge, memory
from .._native.graph import GraphBase
from .._native.nodes import Node

_Floats = npt.NDArray[np.float64]
_OPERATIONS: dict[str, tuple[int, Any, float]] = {  # the engine's number, the ufunc and its identity
    "sum": (1, np.add, 0.0),
    "min": (2, np.minimum, math.inf),
    "max": (3, np.maximum, -math.inf),
}


class VertexProgram:
    """An algorithm of your own in Python. Subclass this, write `compute`, and pass it to `Graph.run`.

    It works in rounds, called *supersteps*, in each of which the nodes update their values from their neighbours'. It
    runs in your process, with no sandbox.

    Attributes
    ----------
    columns : sequence of str
        The names of the values that each node has. Each is a float that starts at 0. Neighbours see the first. Those
        whose names start with ``_`` are not returned.
    gather : str or None
        ``"sum"``, ``"min"`` or ``"max"``: how the first column is combined over the nodes that have an edge to each
        node, to give ``step.gathered``. With None, the default, nothing is gathered.
    weighted : bool
        Whether to gather weight * value for a sum, and weight + value otherwise. The default is False.
    both_ways : bool
        In a directed graph, whether to gather over the nodes that it has an edge to as well. The default is False.
    aggregators : mapping
        Totals over the whole graph, which `Superstep.aggregate` adds to. It maps the name of each to ``"sum"``,
        ``"min"`` or ``"max"``.

    Examples
    --------
    >>> import graphgenpy as gg
    >>> class Lowest(gg.VertexProgram):
    ...     columns, gather = ["label"], "min"
    ...
    ...     def compute(self, step):
    ...         label = step.values["label"]
    ...         label[:] = range(len(label)) if step.number == 0 else label.clip(max=step.gathered)
    ...         step.halted[:] = step.number > 0
    >>> g = gg.connect({"m": {"a": [1, 2, 2, 3, 4], "c": list("xxyyz")}}).project("m", "a", "c")
    >>> dict(g.run(Lowest)["label"])
    {1: 0.0, 2: 0.0, 3: 0.0, 4: 3.0}
    """

    columns: Sequence[str] = ("value",)
    gather: str | None = None
    weighted: bool = False
    both_ways: bool = False
    aggregators: Mapping[str, str] = MappingProxyType({})

    def compute(self, step: Superstep) -> None:
        """Do one superstep for all the nodes. The run ends when every node has halted.

        Parameters
        ----------
        step : Superstep
            The state of the run. Update its ``values`` and ``halted``.
        """
        raise NotImplementedError("a VertexProgram needs a compute(self, step) method")


class Superstep:
    """What `VertexProgram.compute` works on. Its arrays have a row per node, in the order of `Graph.nodes`.

    Attributes
    ----------
    number : int
        Which superstep this is, counted from 0.
    values : dict of str to array
        The columns, to change or replace.
    halted : array of bool
        Set a row to vote to halt. A halted node wakes when a value that it sees changes. Until then, changes to its
        values are ignored.
    gathered : array
        From superstep 1 on, the result of the program's ``gather``.
    previous : array
        The first column, as it was when the superstep began.
    aggregated : dict of str to float
        The aggregators, as the superstep before left them.
    params : mapping
        The ``params`` that `Graph.run` was given.
    graph : Graph
        The graph, as it was when the run began.
    """

    def __init__(self, program: VertexProgram, graph: Any, params: Mapping[str, Any], state: Mapping[str, Any]) -> None:
        self._operations = {name: _OPERATIONS[op] for name, op in program.aggregators.items()}
        self._state = state
        self._totals = {name: identity for name, (*_, identity) in self._operations.items()}
        self.graph = graph
        self.params = params
        self.number: int = state["number"]
        self.values: dict[str, _Floats] = {
            name: v.copy() for name, v in zip(program.columns, state["values"], strict=True)
        }
        self.halted: npt.NDArray[np.bool_] = state["halted"].astype(bool)
        self.gathered: _Floats = state["gathered"]
        self.previous: _Floats = state["values"][0]
        self.aggregated: dict[str, float] = dict(zip(self._operations, state["aggregates"].tolist(), strict=True))

    def aggregate(self, name: str, values: npt.ArrayLike) -> None:
        """Add to an aggregator, whose total the next superstep reads in ``aggregated``.

        Parameters
        ----------
        name : str
            One of the program's ``aggregators``.
        values : number or array
            What to take into its sum, minimum or maximum.
        """
        numbers = np.asarray(values, np.float64)
        combine = self._operations[name][1]
        self._totals[name] = float(combine.reduce(numbers, axis=None, initial=self._totals[name]))

    def row(self, node: Node) -> int:
        """Find a node in the arrays.

        Parameters
        ----------
        node : id
            The node's id.

        Returns
        -------
        int
            Its row.

        Raises
        ------
        NodeNotFound
            If the node is not in the graph.
        """
        self.graph.nodes[node]  # raises NodeNotFound
        return int(self.graph._table().row(node))

    def neighbors(self, row: int, *, incoming: bool = False) -> npt.NDArray[np.uint32]:
        """Return the neighbours of one node. A ``gather`` is far faster than a loop over this.

        Parameters
        ----------
        row : int
            The node's row, and not its id.
        incoming : bool
            Whether to give the nodes that have an edge to it, in place of those that it has an edge to.

        Returns
        -------
        numpy.ndarray
            The rows of the neighbours.
        """
        row = range(len(self.halted))[operator.index(row)]
        rows: npt.NDArray[np.uint32] = self.graph._call("neighbor_rows", row=row, incoming=incoming)
        return rows

    def _outcome(self, columns: Sequence[str]) -> dict[str, Any]:
        asleep = self._state["halted"].astype(bool)
        try:
            new = [np.broadcast_to(np.asarray(self.values[name], np.float64), asleep.shape) for name in columns]
            halted = np.broadcast_to(self.halted, asleep.shape) | asleep
        except (KeyError, TypeError, ValueError) as error:
            raise PluginError(f"compute must leave one number per node in each column and in halted: {error}") from None
        values = [np.where(asleep, old, now) for old, now in zip(self._state["values"], new, strict=True)]
        return {
            "values": values,
            "halted": halted.astype(np.uint8),
            "aggregates": np.array([*self._totals.values()], float),
        }


def _operation(name: str) -> int:
    if name not in _OPERATIONS:
        raise ValueError(f"a gather or an aggregator is 'sum', 'min' or 'max', not {name!r}")
    return _OPERATIONS[name][0]


def run(
    graph: GraphBase, program: VertexProgram, params: Mapping[str, Any], steps: int, timeout: float
) -> dict[str, Any]:
    """Run a program on a graph that nobody else edits, and return a `programResult` without its nodes."""
    names = program.columns
    deadline = time.monotonic() + (timeout or math.inf)
    if isinstance(names, str) or len(set(names)) < len(names):
        raise ValueError(f"columns must be a list of different names, not {names!r}")
    last: dict[str, Any] = {"values": [np.empty(0)] * len(names), "aggregates": np.zeros(len(program.aggregators))}
    count = 0

    def superstep(state: Mapping[str, Any]) -> dict[str, Any]:
        nonlocal count, last
        if time.monotonic() > deadline:
            raise PluginError(
                f"the program ran past its time limit of {timeout:g} s; if it needs longer, raise timeout"
            )
        step = Superstep(program, graph, params, state)
        bridge.call_users_code(program.compute, step)
        count += 1
        last = step._outcome(names)
        return last

    gather = 0 if program.gather is None else _operation(program.gather)
    args = {
        "columns": list(names),
        "aggregators": [{"Name": name, "Op": _operation(op)} for name, op in program.aggregators.items()],
        "gather": {"Op": gather, "Weighted": bool(program.weighted), "BothWays": bool(program.both_ways)},
        "max_supersteps": steps,
    }
    settings: dict[str, Any] = {"memory_limit": graph.memory_limit, "progress": graph.progress}
    # Beside what crosses, each column has the copy that `compute` changes, and the outcomes of two supersteps.
    held = graph.number_of_nodes() * (24 * len(names) + 4)
    with memory.allocating(held, "the columns of the vertex program", graph.memory_limit):
        bridge.call("run_vertex_program", graph._request(args), handlers={"superstep": superstep}, **settings)
    columns = [{"name": name, "values": v, "integers": False} for name, v in zip(names, last["values"], strict=True)]
    scalars = dict(zip(program.aggregators, last["aggregates"].tolist(), strict=True))
    return {"columns": columns, "scalars": scalars, "supersteps": count, "output": ""}
