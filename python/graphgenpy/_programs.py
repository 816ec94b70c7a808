"""Users' own algorithms: WASM plugins, and running them or a `VertexProgram`."""

from __future__ import annotations

import operator
import os
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import numpy as np

from . import _bridge, _vertex_program
from ._errors import PluginError
from ._graph_base import GraphBase
from ._table import NodeTable, as_id
from ._values import NodeValues
from ._vertex_program import VertexProgram

_BUNDLED = Path(__file__).parent / "_lib" / "plugins"
_MOST_BYTES = 32 << 20


class Plugin:
    """A WASM module for `Graph.run`.

    Parameters
    ----------
    path : str or path
        A ``.wasm`` file, or the name of a bundled example: ``"pagerank"`` or ``"label_propagation"``.
    """

    def __init__(self, path: str | os.PathLike[str]) -> None:
        bundled = {file.stem: file for file in sorted(_BUNDLED.glob("*.wasm"))}
        self.path = bundled[path] if isinstance(path, str) and path in bundled else Path(path).expanduser()
        try:
            with self.path.open("rb") as file:
                self._module = file.read(_MOST_BYTES + 1)  # enough for the host to refuse it
        except OSError as error:
            raise PluginError(
                f"cannot read {path}: {error.strerror}. The bundled plugins are {', '.join(bundled)}"
            ) from None

    def __repr__(self) -> str:
        return f"Plugin({str(self.path)!r})"


class ProgramResult(Mapping[str, Any]):
    """What a program returns, by name: a `NodeValues` for each column, and a float for each scalar or aggregator.

    Attributes
    ----------
    supersteps : int
        How many a vertex program ran.
    output : str
        What a plugin printed.
    """

    def __init__(self, table: NodeTable, result: Mapping[str, Any]) -> None:
        found = {column["name"]: _column(table, **column) for column in result["columns"] or ()}
        self._found = {name: v for name, v in {**result["scalars"], **found}.items() if not name.startswith("_")}
        self.supersteps: int = result["supersteps"]
        self.output: str = result["output"]

    def __getitem__(self, name: str) -> Any:
        return self._found[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._found)

    def __len__(self) -> int:
        return len(self._found)

    def __repr__(self) -> str:
        return f"ProgramResult({self._found})"


def _column(table: NodeTable, name: str, values: Any, integers: bool) -> NodeValues[Any]:
    whole = integers and bool(np.all((np.abs(values) < 2**63) & (values == np.trunc(values))))
    return NodeValues(table, values.astype(np.int64) if whole else values, name)


class Programs(GraphBase):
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
        params : mapping, optional
            For a plugin: numbers, text and node ids.
        max_supersteps : int, optional
            Stop a vertex program after so many, and return its values as they are.
        timeout : float, optional
            In seconds. For a plugin the default is 600. A Python program is checked between supersteps.
        memory_limit : int or str, optional
            For a plugin, what its instances may take together. The default is 1 GiB.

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
        steps, seconds = max_supersteps or 0, min(max(float(timeout), 1e-6), 1e9) if timeout else 0.0
        if isinstance(program, Plugin):
            given = {name: as_id(value) for name, value in (params or {}).items()}
            limits = {"max_supersteps": steps, "timeout": seconds, "memory": _bridge.parse_memory_limit(memory_limit)}
            result = self._call("run_plugin", module=program._module, params=given, **limits)
            return ProgramResult(NodeTable(result["nodes"]), result)
        if isinstance(program, type) and issubclass(program, VertexProgram):
            program = program()
        if not isinstance(program, VertexProgram):
            raise TypeError(f"run takes gg.Plugin(path) or a subclass of gg.VertexProgram, not {program!r}")
        graph = self._derive("copy")
        graph.memory_limit = memory_limit or self.memory_limit
        return ProgramResult(graph._table(), _vertex_program.run(graph, program, params or {}, steps, seconds))


def new_plugin(folder: Path, language: str) -> str:
    """Make a folder with an SDK and an example, and return the command that builds it."""
    files, command = _bridge.call("plugin_starter", {"language": language})
    if folder.exists():
        raise FileExistsError(f"{folder} exists already; choose another name")
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text, encoding="utf-8")
    return str(command)
