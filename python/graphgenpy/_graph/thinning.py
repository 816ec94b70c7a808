"""The methods of `Graph` that keep only the edges that matter."""

from __future__ import annotations

import decimal
import numbers
from typing import TypeVar

from .._algorithms import arguments
from .._native.graph import GraphBase

MODELS = ("sdsm", "fixedrow", "disparity")
CORRECTIONS = ("bonferroni", "holm", "bh")
TAILS = ("exact", "normal")

_G = TypeVar("_G", bound="Thinning")


class Thinning(GraphBase):
    """The part of `Graph` that makes a sparser graph of the same nodes. No method holds the edges that it drops."""

    def filter_edges(
        self: _G, min_weight: float | None = None, max_weight: float | None = None, weight: str | None = "weight"
    ) -> _G:
        """Return a new graph with every node, and the edges whose weight is in a range.

        Parameters
        ----------
        min_weight : number, optional
            Keeps the edges that weigh at least this. By default there is no lower bound.
        max_weight : number, optional
            Keeps the edges that weigh at most this. By default there is no upper bound.
        weight : str or None
            The edge property to compare. An edge that lacks it weighs 1.

        Returns
        -------
        Graph
            Its nodes and edges keep their properties.

        Examples
        --------
        >>> import graphgenpy as gg
        >>> db = gg.connect({"cast": {"actor": ["Ann", "Bo", "Cy", "Ann", "Bo"], "film": [1, 1, 1, 2, 2]}})
        >>> g = db.project("cast", "actor", "film", weight="count")
        >>> list(g.filter_edges(min_weight=2).edges(data="weight"))
        [('Ann', 'Bo', 2)]
        """
        limits = {"min_weight": _limit("min_weight", min_weight), "max_weight": _limit("max_weight", max_weight)}
        return self._derive("filter_edges", weight=arguments.weight(weight), **limits)

    def top_k(self: _G, k: int = 10, weight: str | None = "weight", mutual: bool = False) -> _G:
        """Return a new graph with every node, and the `k` heaviest edges that leave each.

        The result is exact. Of edges that weigh the same, those to the lowest ids win, and weights that differ only by
        rounding are the same. A self-loop is an edge like any other.

        Parameters
        ----------
        k : int
            How many edges each node chooses. A node that has fewer chooses them all.
        weight : str or None
            The edge property to compare. An edge that lacks it weighs 1.
        mutual : bool
            Whether to keep only the edges that both of their ends chose. If the two directions of such an edge differ,
            it has the properties of the lighter.

        Returns
        -------
        Graph
            Directed, from each node to its choices, or undirected if `mutual`. Nodes and edges keep their properties.

        Examples
        --------
        >>> import graphgenpy as gg
        >>> db = gg.connect({"cast": {"actor": ["Ann", "Bo", "Cy", "Ann", "Bo"], "film": [1, 1, 1, 2, 2]}})
        >>> g = db.project("cast", "actor", "film", weight="jaccard")
        >>> list(g.top_k(1).edges(data="weight"))
        [('Ann', 'Bo', 1.0), ('Bo', 'Ann', 1.0), ('Cy', 'Ann', 0.5)]
        >>> list(g.top_k(1, mutual=True).edges())
        [('Ann', 'Bo')]
        """
        return self._derive("top_k", k=arguments.integer("k", k), weight=arguments.weight(weight), mutual=bool(mutual))

    def backbone(
        self: _G,
        model: str = "sdsm",
        alpha: float = 0.05,
        correction: str | None = None,
        tail: str = "exact",
        *,
        weight: str | None = "weight",
    ) -> _G:
        """Return a new graph with every node, and the edges that chance does not explain.

        Each edge gets a p-value: the probability that chance alone would make its ends at least as strongly linked.

        Parameters
        ----------
        model : {"sdsm", "fixedrow", "disparity"}
            What counts as chance. The first two are for a projection, and test how many groups two nodes share,
            whatever its weights are. ``"fixedrow"`` allows for each node's number of groups, and ``"sdsm"`` also for
            each group's size. ``"disparity"`` is for any weighted graph, and tests an edge's share of its ends'
            weights.
        alpha : float
            An edge is kept if its p-value, after any correction, is below this.
        correction : {"bonferroni", "holm", "bh"}, optional
            How to allow for testing all the edges at once. The first two bound the chance of keeping any edge by
            mistake. ``"bh"``, of Benjamini and Hochberg, bounds the expected share of the kept edges that are mistakes.
            By default there is no correction.
        tail : {"exact", "normal"}
            How ``"sdsm"`` computes a p-value. ``"normal"`` is the refined normal approximation that R's ``backbone``
            uses, which can be off by orders of magnitude on sparse data.
        weight : str or None
            The edge property that ``"disparity"`` reads. An edge that lacks it weighs 1.

        Returns
        -------
        Graph
            Without self-loops. Each edge keeps its properties and gains a ``p_value``, which is not corrected. In a
            projection without weights, it also gains the number of shared groups as its ``weight``.

        Raises
        ------
        ValueError
            If the model needs groups and the graph has none, or if ``"disparity"`` meets a negative weight.

        Examples
        --------
        >>> import graphgenpy as gg
        >>> db = gg.connect({"vote": {"member": ["Ann"] * 3 + ["Bo"] + ["Cy"] * 2, "bill": [1, 3, 4, 2, 1, 4]}})
        >>> g = db.project("vote", "member", "bill")
        >>> list(g.backbone("fixedrow", alpha=0.6).edges(data=True))
        [('Ann', 'Cy', {'weight': 2, 'p_value': 0.5})]
        """
        _check_choice("model", model, MODELS)
        _check_choice("correction", correction, (None, *CORRECTIONS))
        _check_choice("tail", tail, TAILS)
        if not 0 < _number("alpha", alpha) <= 1:
            raise ValueError(f"alpha must be above 0 and at most 1, such as 0.05, not {alpha!r}")
        if model != "disparity" and arguments.weight(weight) not in (None, "weight"):
            raise ValueError(f"the model {model!r} counts shared groups, and reads no weight; only 'disparity' does")
        read = arguments.weight(weight) if model == "disparity" else None
        return self._derive("backbone", model=model, alpha=float(alpha), correction=correction, tail=tail, weight=read)


def _check_choice(name: str, given: object, choices: tuple[str | None, ...]) -> None:
    if given not in choices:
        raise ValueError(f"{name} must be one of {', '.join(map(repr, choices))}, not {given!r}")


def _number(name: str, given: object) -> float:
    """Check a number. An integer that fits in 64 bits stays one, so that it stays exact."""
    if isinstance(given, bool) or not isinstance(given, (numbers.Real, decimal.Decimal)):
        raise TypeError(f"{name} must be a number, not {given!r}")
    if isinstance(given, numbers.Integral) and abs(int(given)) < 2**63:
        return int(given)
    return float(given)


def _limit(name: str, given: object) -> float | None:
    return None if given is None else _number(name, given)
