"""The base of each class that holds a family of algorithms."""

from __future__ import annotations

from typing import Any, TypeVar

from .._native.graph import GraphBase
from .._native.nodes import NodeTable
from .values import NodeValues

SameGraph = TypeVar("SameGraph", bound="Family")
"""The type of `self` and of the result, in a method that returns another `Graph`."""


class Family(GraphBase):
    """Some related algorithms. Every public method that a subclass defines is an algorithm."""

    def _values(self, operation: str, name: str, /, **args: object) -> NodeValues[Any]:
        """Run an operation that gives a value to each node. `name` says what the values are."""
        result = self._call(operation, **args)
        return NodeValues(NodeTable(result["nodes"]), result["values"], name)
