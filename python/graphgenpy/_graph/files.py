"""Writing graph files for other tools, and snapshots."""

from __future__ import annotations

import os

from .._errors import warn
from .._native.graph import GraphBase
from .._native.wire import Handle
from .origin import read_groups, snapshot_with_groups

VARIANT_EXTENSIONS = {"graphson-lines": "json", "gml-positions": "gml"}
"""The formats that no extension stands for, and the extension that the files of each have."""


def native_path(path: str | os.PathLike[str]) -> str:
    """Return a path as the native library takes it."""
    return os.path.expanduser(os.fsdecode(path))


class Files(GraphBase):
    """The part of `Graph` that writes it to files."""

    def write(self, path: str | os.PathLike[str], format: str | None = None, *, raw: bool = False) -> None:
        """Write every node and edge, with their properties, for another tool. The edges are streamed.

        The file is replaced only once the new one is whole.

        Parameters
        ----------
        path : str or path
            The file to write. Its name gives the format: it ends in ``.gml``, ``.graphml``, ``.gexf`` (for Gephi),
            ``.json`` (GraphSON 3), ``.csv`` or ``.tsv``, and then perhaps ``.gz``. For ``name.csv`` the nodes go to
            ``name.nodes.csv``.
        format : str, optional
            One of those extensions, without the dot, if the name does not say. Or a variant for one reader:
            ``"graphson-lines"`` is the GraphSON that TinkerPop's ``g.io(path).read()`` takes, and ``"gml-positions"``
            is GML for readers that cannot hold large ids.
        raw : bool
            In CSV, do not put a ``'`` before text that a spreadsheet would take for a formula.

        Raises
        ------
        FileError
            If the file cannot be written, or would not fit on the disk.
        """
        for warning in self._call("write", path=native_path(path), format=format, raw=bool(raw)) or ():
            warn(warning)

    def save(self, path: str | os.PathLike[str], *, groups: bool | None = None) -> None:
        """Write a ``.ggraph`` snapshot for `load`. It keeps the representation, edits, properties and query.

        Parameters
        ----------
        path : str or path
            The file to write. One that exists is replaced only once the new one is whole.
        groups : bool, optional
            Whether to keep the groups and their names too, for `describe`. True reads them from the database if need
            be. By default they are kept if the graph has them, or if it is small and comes from local tables that have
            not changed.

        Raises
        ------
        FileError
            If the file cannot be written.
        """
        self._check_open()  # a closed graph fails before its database is asked

        def write(kept: Handle | None) -> None:
            self._call("save", path=native_path(path), groups=kept)

        if groups is None:
            snapshot_with_groups(self, write)
        else:
            write(read_groups(self) if groups else None)
