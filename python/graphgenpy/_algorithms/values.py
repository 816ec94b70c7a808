"""The result of a per-node algorithm."""

from __future__ import annotations

import operator
from collections.abc import ItemsView, Iterator, Mapping, ValuesView
from itertools import chain
from typing import TYPE_CHECKING, Any, TypeVar

import numpy as np
import numpy.typing as npt

from .._display import html, terminal
from .._errors import NodeNotFound
from .._native.nodes import BATCH, Node, NodeTable
from .._native.wire import in_batches
from .._optional import require
from .ranking import highest

if TYPE_CHECKING:
    import pandas as pd

_V = TypeVar("_V")

_RANKED_AT_ONCE = 1 << 17  # so that `top` needs no array as long as the values
_PAIR_BYTES = 130  # of an entry of `top` without its id, and of the arrays that rank it
_MOST_SHOWN = 10


class NodeValues(Mapping[Node, _V]):
    """The result of most algorithms: a read-only mapping from each node's id to a value.

    The values are in one NumPy array, in the order of `Graph.nodes`. They stay as they are when the graph is edited or
    closed, and they can be pickled. Looking up an id that has no value raises `NodeNotFound`. If the nodes have names,
    printing it shows the highest values with them, in a terminal as in a notebook.

    Attributes
    ----------
    name : str
        What the values are, such as ``"pagerank"``.

    Examples
    --------
    >>> import graphgenpy as gg
    >>> db = gg.connect({"follows": {"fan": [1, 2, 3], "star": [3, 3, 1]}})
    >>> fans = db.extract("Edges(A, B) :- follows(A, B).").in_degree()
    >>> fans[3], fans.top(2)
    (2, [(3, 2), (1, 1)])
    """

    def __init__(self, table: NodeTable, values: npt.NDArray[Any], name: str) -> None:
        # Unsigned and narrow integers would wrap around in the user's arithmetic.
        self._array = values.astype(np.int64, copy=False) if values.dtype.kind in "iu" else values
        self._table = table
        self.name = name

    def __getitem__(self, node: Node) -> _V:
        row = self._table.row(node)
        if row is None:
            raise NodeNotFound(f"node {node!r} has no {self.name} value")
        value: _V = self._array.item(row)
        return value

    def __iter__(self) -> Iterator[Node]:
        return iter(self._table)

    def __len__(self) -> int:
        return len(self._array)

    def values(self) -> ValuesView[_V]:
        """Return the values without their ids.

        Returns
        -------
        ValuesView
            The values in ascending order of id, as Python objects.
        """
        return _Values(self)

    def items(self) -> ItemsView[Node, _V]:
        """Return the ids with their values.

        Returns
        -------
        ItemsView
            The pairs ``(id, value)``, in ascending order of id.
        """
        return _Items(self)

    def top(self, k: int = 10, *, names: bool = False) -> list[tuple[Node, _V]]:
        """Return the nodes that have the highest values.

        Floats tie if they agree to about 14 digits, since the order of a sum's additions may set equal scores apart.

        Parameters
        ----------
        k : int
            The most nodes to return.
        names : bool
            Whether to give a node by its name in place of its id, if it has one, such as its property ``name`` or
            ``title``.

        Returns
        -------
        list of (id, value)
            The highest comes first. Ties go by id, and NaN comes last.
        """
        listed = min(operator.index(k), len(self))
        each = _PAIR_BYTES + (2 * self._table.id_bytes() if listed > BATCH else 0)
        with self._table.allocating(listed * each, "ranking"):
            rows = self._top_rows(k)
            fetch = self._table.names_or_ids if names else self._table.take
            nodes = chain.from_iterable(fetch(rows[start : start + BATCH]) for start in range(0, len(rows), BATCH))
            return list(zip(nodes, in_batches(self._array[rows]), strict=True))

    def _top_rows(self, k: int) -> npt.NDArray[Any]:
        k = operator.index(k)
        if k < 0:
            raise ValueError(f"k cannot be negative: {k}")
        best = np.arange(0)
        step = max(_RANKED_AT_ONCE, k)
        for start in range(0, len(self), step):
            rows = np.concatenate([best, start + highest(self._array[start : start + step], k)])
            best = rows[highest(self._array[rows], k)] if start else rows
        return best

    def _shown(self, rows: npt.NDArray[Any]) -> list[tuple[Node, str | None, _V]]:
        """Return the id, the name and the value in each of the rows."""
        return list(zip(self._table.take(rows), self._table.names(rows), self._array[rows].tolist(), strict=True))

    def to_numpy(self) -> npt.NDArray[Any]:
        """Return the values as an array, without copying them.

        Returns
        -------
        numpy.ndarray
            A read-only array, in ascending order of id.
        """
        view = self._array.view()
        view.flags.writeable = False
        return view

    def to_pandas(self) -> pd.Series[Any]:
        """Return a copy of the values for pandas.

        Returns
        -------
        pandas.Series
            It is indexed by id, and has this result's `name`.
        """
        pandas = require("pandas", "to_pandas()")
        with self._table.budget():
            self._table.reserve(self._array.nbytes, "copying the values of")
            series: pd.Series[Any] = pandas.Series(self._array, self._table.pandas_index(), name=self.name, copy=True)
        return series

    def __repr__(self) -> str:
        if self._table.has_names and len(self):
            return self._as_text_table()
        shown = [f"{node!r}: {value!r}" for node, _, value in self._shown(np.arange(min(len(self), 5)))]
        if len(self) > len(shown):
            shown.append("...")
        return f"<NodeValues {self.name} of {len(self):,} nodes: {{{', '.join(shown)}}}>"

    def _summary(self) -> tuple[str, list[str], list[tuple[Any, ...]]]:
        """Return the subtitle, the header and the rows of a table of the highest values."""
        top = self._shown(self._top_rows(_MOST_SHOWN))
        about = f"of {len(self):,} nodes"
        if len(self) > len(top):
            about += f", the highest {_MOST_SHOWN}"
        if self._table.has_names:
            return about, ["id", "name", self.name], [(str(node), name, value) for node, name, value in top]
        return about, ["id", self.name], [(str(node), value) for node, _, value in top]

    def _as_text_table(self) -> str:
        about, header, rows = self._summary()
        return f"{self.name} {about}\n{terminal.table(header, rows)}"

    def _repr_html_(self) -> str:
        about, header, rows = self._summary()
        return html.card(self.name, about, html.table(header, rows))


class _Values(ValuesView[_V]):
    """Iterates over the array, where the inherited view would look up each id."""

    _mapping: NodeValues[_V]

    def __iter__(self) -> Iterator[_V]:
        return in_batches(self._mapping.to_numpy())


class _Items(ItemsView[Node, _V]):
    _mapping: NodeValues[_V]

    def __iter__(self) -> Iterator[tuple[Node, _V]]:
        return zip(self._mapping, self._mapping.values(), strict=True)
