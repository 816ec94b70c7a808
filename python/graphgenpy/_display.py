"""Notebook displays."""

from __future__ import annotations

from ._graph_base import GraphBase

__all__: list[str] = []


class Drawing(GraphBase):
    """The part of `Graph` that this module supplies."""
