"""Graph files for other tools, and snapshots."""

from __future__ import annotations

import os
from typing import TYPE_CHECKING, Any

from . import _bridge
from ._errors import warn
from ._graph_base import GraphBase

if TYPE_CHECKING:
    from ._graph import Graph


def _path(path: str | os.PathLike[str]) -> str:
    return os.path.expanduser(os.fsdecode(path))


class Files(GraphBase):
    def write(self, path: str | os.PathLike[str], format: str | None = None, *, raw: bool = False) -> None:
        """Write every node and edge, with their properties, for another tool. The edges are streamed.

        The file is replaced only once the new one is whole.

        Parameters
        ----------
        path : str or path
            Ends in ``.gml``, ``.graphml``, ``.gexf``, ``.json`` (GraphSON 3), ``.csv`` or ``.tsv``, and then perhaps
            ``.gz``. For ``name.csv`` the nodes go to ``name.nodes.csv``.
        format : str, optional
            One of those extensions, without the dot, if the name does not say.
        raw : bool
            In CSV, do not put a ``'`` before text that a spreadsheet would take for a formula.

        Raises
        ------
        FileError
            If the file cannot be written, or would not fit on the disk.
        """
        for warning in self._call("write", path=_path(path), format=format, raw=bool(raw)) or ():
            warn(warning)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write a ``.ggraph`` snapshot for `load`. It keeps the representation, edits, properties and query."""
        self._call("save", path=_path(path))

    def __reduce__(self) -> tuple[Any, ...]:
        return _unpickle, (list(self._stream("pickle")), self.memory_limit, self.progress)


def _open(operation: str, request: dict[str, object], memory_limit: int | str | None, progress: bool | None) -> Graph:
    from ._graph import Graph

    result = _bridge.call(operation, request, memory_limit=memory_limit, progress=progress)
    return Graph._from_result(result, memory_limit=memory_limit, progress=progress)


def _unpickle(pieces: list[bytes], memory_limit: int | str | None, progress: bool | None) -> Graph:
    graph = _open("unpickle", {"pieces": pieces}, None, progress)
    graph.memory_limit = memory_limit
    return graph


def load(path: str | os.PathLike[str], *, memory_limit: int | str | None = None, progress: bool | None = None) -> Graph:
    """Open a snapshot that `Graph.save` wrote. One that is damaged or from a newer release raises `FormatError`."""
    return _open("load", {"path": _path(path)}, memory_limit, progress)
