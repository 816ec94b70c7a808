"""The algorithms of `Graph` that make the input of machine learning: features, embeddings, walks and samples."""

from __future__ import annotations

import datetime
import math
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
import numpy.typing as npt

from .._errors import warn
from .._native import bridge, memory
from .._native.nodes import Node
from .._native.wire import Lent
from . import arguments as check
from .family import Family
from .values import NodeValues


class Learning(Family):
    def propagate(
        self, features: npt.ArrayLike, hops: int = 1, normalize: str | None = None, weight: str | None = "weight"
    ) -> npt.NDArray[np.float64]:
        """Give each node the sum, or the mean, of its neighbours' features.

        The result is ``A^hops @ features``, where A is the matrix of the edges' weights. In a directed graph, a node's
        neighbours are those that it has an edge to. A node's own row counts only if it has a self-loop. A NaN spreads
        to the nodes that reach it, and to no others.

        Parameters
        ----------
        features : array
            A row for each node, in the order of ``g.nodes``, or one number for each.
        hops : int
            How many times to multiply by A. After two hops a node has the sum of its neighbours' sums.
        normalize : str or None
            With D the diagonal matrix of the sums of A's rows, ``"mean"`` multiplies by ``D^-1 A``, which averages the
            neighbours, and ``"symmetric"`` by ``D^-1/2 A D^-1/2``. The inverse of 0 is taken as 0.
        weight : str or None
            The edge property to weigh by. With None, or if the graph has no weights, each edge weighs 1.

        Returns
        -------
        numpy.ndarray
            A new array of floats, with the shape of `features`.

        Examples
        --------
        >>> import graphgenpy as gg
        >>> db = gg.connect({"member": {"person": [1, 2, 3, 3, 4], "club": ["a", "a", "a", "b", "b"]}})
        >>> db.project("member", "person", "club").propagate([1, 10, 100, 1000]).tolist()
        [110.0, 101.0, 1011.0, 100.0]
        """
        if normalize not in (None, "mean", "symmetric"):
            raise ValueError(f"normalize must be 'mean', 'symmetric' or None, not {normalize!r}")
        options = {"hops": check.at_least("hops", hops, 0), "normalize": normalize, "weight": check.weight(weight)}
        with self._budget():
            given = self._features(features)
            rows, columns = len(given), given.shape[1] if given.ndim == 2 else 1
            result = self._filled("propagate", (rows, columns), np.float64, given.reshape(rows, columns), **options)
        return result.reshape(given.shape)

    def fastrp(
        self,
        dimensions: int = 128,
        seed: int | None = 0,
        *,
        iteration_weights: Sequence[float] = (0, 1, 1),
        normalization_strength: float = 0,
        weight: str | None = "weight",
    ) -> npt.NDArray[np.float64]:
        """Embed the nodes by fast random projection (Chen et al., 2019).

        Each node starts with a sparse random row, and each hop replaces it by the mean of its neighbours' rows. So
        nodes whose neighbourhoods overlap get rows that point the same way. A node without neighbours gets zeros. In a
        directed graph, a node's neighbours are those that it has an edge to, and a hop adds nothing to a node from
        which no walk is that long.

        Parameters
        ----------
        dimensions : int
            How many numbers each node gets.
        seed : int or None
            Fixes the random rows. The same seed gives the same result, and None is the same as 0.
        iteration_weights : sequence of float
            A number for each hop. The embedding adds up the rows after each hop, scaled to that length.
        normalization_strength : float
            The power of its degree that scales a node's random row. Below 0, hubs count for less.
        weight : str or None
            The edge property that weighs the means. With None, or if the graph has no weights, each edge weighs 1.

        Returns
        -------
        numpy.ndarray
            An array of floats with a row for each node, in the order of ``g.nodes``, and `dimensions` columns.

        Examples
        --------
        >>> import graphgenpy as gg
        >>> db = gg.connect({"member": {"person": [1, 2, 3, 3, 4], "club": ["a", "a", "a", "b", "b"]}})
        >>> db.project("member", "person", "club").fastrp(8).shape
        (4, 8)
        """
        embedding = self._filled(
            "fastrp",
            (self.number_of_nodes(), check.at_least("dimensions", dimensions, 1)),
            np.float64,
            iteration_weights=[
                check.number("each of iteration_weights", each)
                for each in check.sequence("iteration_weights", iteration_weights)
            ],
            normalization_strength=check.number("normalization_strength", normalization_strength),
            seed=check.seed(seed),
            weight=check.weight(weight),
        )
        if self.is_directed() and not embedding.any() and self.number_of_edges():
            warn(
                "the embedding is all zeros. A hop follows the arcs forwards, and adds nothing where they end, as they "
                "do after one hop if all lead from one kind of node to another. Extract the graph with directed=False."
            )
        return embedding

    def spectral_embedding(
        self,
        dimensions: int = 16,
        *,
        regularization: float = 0,
        tol: float = 1e-6,
        max_iter: int = 100_000,
        weight: str | None = "weight",
    ) -> npt.NDArray[np.float64]:
        """Return the Laplacian eigenmap of an undirected graph, as a row for each node of `nodes`.

        With the weights A and the diagonal matrix D of the degrees, the columns solve ``A y = λ D y`` for the largest
        λ, leaving out the constant solution. That is scikit-learn's ``spectral_embedding``. Nodes without edges get
        zeros, and so do the columns beyond the solutions that a small graph has.

        If several components have edges, the first columns only tell those apart, and a warning says so.

        Parameters
        ----------
        dimensions : int
            How many numbers each node gets.
        regularization : float
            A weight to add to each node, spread evenly over edges to all the nodes. That connects the graph, and keeps
            small groups at its fringe from taking up the columns. Try 1, or up to the mean degree.
        tol : float
            About the greatest angle between a column and the true solutions.
        max_iter : int
            The most sums over neighbours for each column.
        weight : str or None
            The edge property to weigh by. With None, or if the graph has no weights, each edge weighs 1.

        Returns
        -------
        numpy.ndarray
            An array of floats with a row for each node, in the order of ``g.nodes``, and `dimensions` columns.

        Raises
        ------
        ConvergenceError
            If `max_iter` sums do not reach `tol`.

        Examples
        --------
        >>> import graphgenpy as gg
        >>> db = gg.connect({"member": {"person": [1, 2, 3, 3, 4, 5], "club": ["a", "a", "a", "b", "b", "b"]}})
        >>> (db.project("member", "person", "club").spectral_embedding(1)[:, 0].round(2) + 0).tolist()
        [0.35, 0.35, 0.0, -0.35, -0.35]
        """
        return self._filled(
            "spectral_embedding",
            (self.number_of_nodes(), check.at_least("dimensions", dimensions, 1)),
            np.float64,
            regularization=check.number("regularization", regularization),
            tol=check.positive("tol", tol),
            max_iter=check.at_least("max_iter", max_iter, 1),
            weight=check.weight(weight),
        )

    def random_walks(
        self,
        length: int = 80,
        walks_per_node: int = 1,
        p: float = 1,
        q: float = 1,
        weight: str | None = None,
        seed: int | None = 0,
        *,
        nodes: Iterable[Node] | None = None,
    ) -> npt.NDArray[np.int64]:
        """Take random walks along the edges, as DeepWalk and node2vec do.

        Without weights, a step is uniform over the distinct neighbours, however many groups each shares.

        Parameters
        ----------
        length : int
            The number of nodes in a walk, counting its start.
        walks_per_node : int
            How many walks start at each node.
        p : float
            As in node2vec, the step back to the previous node has its weight divided by this.
        q : float
            A step to a node that is not a neighbour of the previous one has its weight divided by this.
        weight : str, optional
            The edge property that the chance of a step is in proportion to. By default weights are ignored.
        seed : int or None
            Fixes the walks. The same seed gives the same result, and None is the same as 0.
        nodes : iterable of ids, optional
            The nodes to start at. The default is all.

        Returns
        -------
        numpy.ndarray
            A row of `length` integers for each walk. They are positions in ``g.nodes``, and not ids. The rows start at
            each node in turn, and then at each again. A walk that cannot go on is padded with -1.

        Examples
        --------
        >>> import graphgenpy as gg
        >>> db = gg.connect({"follows": {"fan": ["a", "b"], "star": ["b", "c"]}})
        >>> db.extract("Edges(A, B) :- follows(A, B).").random_walks(3).tolist()
        [[0, 1, 2], [1, 2, -1], [2, -1, -1]]
        """
        starts = None if nodes is None else check.many_nodes("nodes", nodes)
        count = self.number_of_nodes() if starts is None else len(starts)
        return self._filled(
            "random_walks",
            (count * check.at_least("walks_per_node", walks_per_node, 0), check.at_least("length", length, 1)),
            np.int64,
            nodes=starts,
            p=check.positive("p", p),
            q=check.positive("q", q),
            seed=check.seed(seed),
            weight=check.weight(weight),
        )

    def sample_neighbors(
        self, nodes: Iterable[Node], fanouts: Sequence[int], seed: int | None = 0, *, weight: str | None = None
    ) -> tuple[npt.NDArray[np.int64], npt.NDArray[np.int64]]:
        """Sample the neighbourhood of some nodes, in the form that PyTorch Geometric takes.

        In a directed graph, a node's neighbours are those that have an edge to it, so each sampled edge points the way
        that it does in the graph.

        Parameters
        ----------
        nodes : collection of ids
            The nodes to start from, without repeats.
        fanouts : sequence of int
            For each hop, how many distinct neighbours each newly reached node draws, or -1 for all of them.
        seed : int or None
            Fixes the sample. Give each batch its own, or a node will draw the same neighbours each time.
        weight : str, optional
            The edge property that the chance of each draw is in proportion to. By default weights are ignored.

        Returns
        -------
        n_id : numpy.ndarray
            The sampled nodes, as positions in ``g.nodes``: first those that were given, and then the others as they
            were reached.
        edge_index : numpy.ndarray
            Two rows, and a column for each sampled edge. Its numbers are positions in `n_id`: the neighbour is in the
            first row, and the node that drew it in the second.

        Examples
        --------
        >>> import graphgenpy as gg
        >>> db = gg.connect({"member": {"person": [1, 2, 3, 3, 4], "club": ["a", "a", "a", "b", "b"]}})
        >>> n_id, edge_index = db.project("member", "person", "club").sample_neighbors([4], [5, 5])
        >>> n_id.tolist(), edge_index.tolist()
        ([3, 2, 0, 1], [[1, 2, 3, 0], [0, 1, 1, 1]])
        """
        sample = self._call(
            "sample_neighbors",
            nodes=check.many_nodes("nodes", nodes),
            fanouts=[check.integer("each of fanouts", fanout) for fanout in check.sequence("fanouts", fanouts)],
            seed=check.seed(seed),
            weight=check.weight(weight),
        )
        size = 12 * len(sample["nodes"]) + 24 * len(sample["sources"])
        with memory.allocating(size, "sampling neighbours", self.memory_limit):
            return sample["nodes"].astype(np.int64), np.stack([sample["sources"], sample["targets"]], dtype=np.int64)

    def _features(self, features: Any) -> npt.NDArray[Any]:
        """Check an array of features, without copying one that is an array already."""
        if isinstance(features, NodeValues):
            if not features._table.has_same_ids(self._table()):
                raise ValueError(
                    "the features are values of other nodes than this graph's; pass [features[v] for v in g.nodes], "
                    "with a number of your choice for each node that has none"
                )
            features = features.to_numpy()
        elif hasattr(features, "toarray"):  # a sparse matrix of SciPy's
            self._reserve(8 * math.prod(features.shape), "making the features dense")
            features = features.toarray()
        elif hasattr(features, "reindex"):
            self._check_order(features.index)
        if np.ma.is_masked(features):
            raise ValueError("some of the features are masked; fill them in first, as features.filled(0) does")
        given = np.asarray(features)
        if given.dtype.kind == "O" and given.ndim > 0:  # as from a data frame that has booleans beside numbers
            given = check.floats("features", given)
        if given.dtype.kind not in "biuf":
            found = given.dtype.name if given.ndim else type(features).__name__
            raise TypeError(f"features must be an array of real numbers in the order of the nodes, not of type {found}")
        count = self.number_of_nodes()
        if given.ndim not in (1, 2) or len(given) != count:
            raise ValueError(f"features must have a row for each of the {count:,} nodes; its shape is {given.shape}")
        return given

    def _check_order(self, index: Any) -> None:
        """Refuse a pandas index that holds the ids in another order, since either order might be the one meant."""
        if index.is_monotonic_increasing and index.dtype.kind in "iu":
            return
        table = self._table()
        table.reserve(len(table) * 2 * (table.id_bytes() + memory.DICT_ENTRY), "checking the order of")
        labels, ids = index.tolist(), list(table)
        if index.dtype.kind == "M" and ids and type(ids[0]) is datetime.date:  # pandas reads dates as times
            labels = index.date.tolist()
        if labels == ids:
            return
        # Integers that are only some of the ids are more likely the numbers of rows, left over from a filter or a sort.
        holds_ids = set(labels) == set(ids) if index.dtype.kind in "iu" else not set(labels).isdisjoint(ids)
        if holds_ids:
            raise ValueError(
                "the index of features holds ids of nodes, but not in the order of g.nodes; pass "
                "features.loc[list(g.nodes)], or features.to_numpy() if the rows are in that order already"
            )

    def _filled(
        self,
        operation: str,
        shape: tuple[int, int],
        dtype: type[Any],
        features: npt.NDArray[Any] | None = None,
        /,
        **args: object,
    ) -> npt.NDArray[Any]:
        """Return a new array that an operation has filled. The native library borrows it, and the features, in place.

        Features that it cannot read as they are take the result's place to start with, which saves a copy.
        """
        rows, columns = shape
        with self._budget():
            self._reserve(8 * max(rows, 1) * columns, f"an array of {rows:,} rows and {columns:,} columns")
            result = _aligned(shape, dtype)
            if features is not None and not (
                features.dtype == dtype and features.flags.c_contiguous and features.flags.aligned
            ):
                result[...] = features
                features = result
            lent = {"result": Lent(result), "features": Lent(result if features is None else features)}
            request = self._request({"rows": rows, "columns": columns, **args})
            handlers = {"array": lent.__getitem__}
            bridge.call(operation, request, memory_limit=self.memory_limit, progress=self.progress, handlers=handlers)
            return result


def _aligned(shape: tuple[int, int], dtype: type[Any]) -> npt.NDArray[Any]:
    """Return an empty array of 8-byte numbers that starts at a line of the cache, so that whole lines are written."""
    size = math.prod(shape)
    room = np.empty(size + 7, dtype)
    skipped = -room.ctypes.data % 64 // 8
    return room[skipped : skipped + size].reshape(shape)
