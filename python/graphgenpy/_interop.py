"""Expanded copies for other libraries."""

from __future__ import annotations

from ._graph_base import GraphBase

__all__: list[str] = []


class Interop(GraphBase):
    """The part of `Graph` that this module supplies."""
