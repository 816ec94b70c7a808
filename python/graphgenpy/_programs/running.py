"""`Graph.run`, which takes either kind of program."""

from __future__ import annotations

import operator
from collections.abc import Mapping
from typing import Any

from .._native import bridge
from .._native.graph import GraphBase
from .._native.nodes import NodeTable, as_id
from . import vertex_program
from .plugin import Plugin
from .result import ProgramResult
from .vertex_program import VertexProgram


class Programs(GraphBase):
    """The part of `Graph` that runs the user's own algorithms."""

    def run(
        self,
        program: Plugin | VertexProgram | type[VertexProgram],
        *,
        params: Mapping[str, Any] | None = None,
        max_supersteps: int | None = None,
        timeout: float | None = None,
        memory_limit: int | str | None = None,
    ) -> ProgramResult:
        """Run a sandboxed plugin or a vertex program on the graph.

        Parameters
        ----------
        program : Plugin or VertexProgram
            What to run. A subclass of `VertexProgram` stands for an instance made without arguments.
        params : mapping, optional
            Values by name for the program to read. A plugin takes numbers, text and node ids. A Python program finds
            them in ``step.params``.
        max_supersteps : int, optional
            Stop a vertex program after so many supersteps, and return its values as they are. By default it runs until
            every node has halted.
        timeout : float, optional
            The most seconds that it may run. The default is 600 for a plugin. A Python program has no limit by default,
            and is checked between supersteps.
        memory_limit : int or str, optional
            Bytes, or a size such as ``"2GB"``. For a plugin it bounds compiling, and then all its instances together,
            and the default is 1 GiB. For a Python program it takes the place of the graph's own limit.

        Returns
        -------
        ProgramResult
            The program's columns and totals, by name.

        Raises
        ------
        PluginError
            If the plugin is not valid, fails, or breaks a limit. An exception from Python code is raised as it is.

        Examples
        --------
        >>> import graphgenpy as gg
        >>> g = gg.connect({"link": {"a": [1, 2, 3], "b": [3, 3, 1]}}).extract("Edges(A, B) :- link(A, B).")
        >>> round(g.run(gg.Plugin("pagerank"), params={"alpha": 0.85})["pagerank"][3], 2)
        0.49
        """
        if (max_supersteps is not None and operator.index(max_supersteps) < 1) or not (timeout is None or timeout > 0):
            raise ValueError("max_supersteps and timeout must be positive")
        steps = max_supersteps or 0
        seconds = min(max(float(timeout), 1e-6), 1e9) if timeout else 0.0
        if isinstance(program, Plugin):
            given = {name: as_id(value) for name, value in (params or {}).items()}
            limits = {"max_supersteps": steps, "timeout": seconds, "memory": bridge.parse_memory_limit(memory_limit)}
            result = self._call("run_plugin", module=program._module, params=given, **limits)
            return ProgramResult(NodeTable(result["nodes"]), result)
        if isinstance(program, type) and issubclass(program, VertexProgram):
            program = program()
        if not isinstance(program, VertexProgram):
            raise TypeError(f"run takes gg.Plugin(path) or a subclass of gg.VertexProgram, not {program!r}")
        graph = self._derive("copy")
        graph.memory_limit = memory_limit or self.memory_limit
        return ProgramResult(graph._table(), vertex_program.run(graph, program, params or {}, steps, seconds))
