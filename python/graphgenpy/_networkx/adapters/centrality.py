"""NetworkX's centralities."""

from __future__ import annotations

import warnings
from collections.abc import Callable, Mapping
from typing import Any

import networkx as nx

from ..._algorithms.values import NodeValues
from ..._errors import ConvergenceError, GraphGenWarning
from ..._native.nodes import Node
from ..odd_numbers import require_near_one, require_ordinary, require_shares
from ..view import Foreign, View, declines_on_value_error

Scores = dict[Node, float]

_PRODUCTS_IN_AN_ARPACK_ROUND = 20  # NetworkX gives the `max_iter` of HITS to ARPACK


def _converge(
    strict: Callable[[], NodeValues[float]], loose: Callable[[], NodeValues[float]], rounds: int
) -> NodeValues[float]:
    """Hold the whole vector to `tol` if the rounds allow it, and otherwise to NetworkX's ``n * tol``.

    The latter stops after one round on a large graph. This way the call fails only where NetworkX's would.
    """
    try:
        return strict()
    except ConvergenceError:
        try:
            return loose()
        except ConvergenceError as error:
            raise nx.PowerIterationFailedConvergence(rounds) from error


@declines_on_value_error
def pagerank(
    G: Any,
    alpha: float = 0.85,
    personalization: Mapping[Node, float] | None = None,
    max_iter: int = 100,
    tol: float = 1e-6,
    nstart: Mapping[Node, float] | None = None,
    weight: Any = "weight",
    dangling: Mapping[Node, float] | None = None,
) -> Scores:
    if dangling is not None or (nstart is not None and alpha == 1):  # otherwise the start does not change the limit
        raise NotImplementedError("graphgenpy takes no `dangling`, and no `nstart` with alpha=1")
    require_ordinary(alpha, tol)
    require_shares(*(nstart or {}).values())
    if nstart is not None and not any(nstart.values()):
        raise NotImplementedError("graphgenpy takes no `nstart` that is all 0")
    view = View(G, weight, any_weights=True)
    size = len(view.graph)
    jumps = view.ids(personalization)
    if size == 0:
        return {}
    if jumps is not None and sum(jumps.values()) == 0:
        raise ZeroDivisionError("personalization gives no node of the graph a chance")
    if tol == 0:
        raise nx.PowerIterationFailedConvergence(max_iter)

    def within(bound: float) -> NodeValues[float]:
        return view.graph.pagerank(alpha, jumps, max_iter, bound, view.weight)

    return view.to_dict(_converge(lambda: within(tol), lambda: within(size * tol), max_iter))


@declines_on_value_error
def eigenvector_centrality(
    G: Any, max_iter: int = 100, tol: float = 1e-6, nstart: Mapping[Node, float] | None = None, weight: Any = None
) -> Scores:
    view = View(G, weight, any_weights=True)
    if isinstance(G, Foreign):  # a `Graph` gets the true answer, even where NetworkX's would be lost to rounding
        view.weights.require_near_one()
    require_ordinary(tol)
    graph = view.graph
    start = view.ids(nstart)
    if len(graph) == 0:
        raise nx.NetworkXPointlessConcept("cannot compute centrality for the null graph")
    if start is not None and not any(start.values()):
        raise nx.NetworkXError("initial vector cannot have all zero values")

    def where_networkx_stops() -> NodeValues[float]:
        """NetworkX's rule says whether the call fails. Its scores can be far off, so more rounds are tried."""
        rough = graph._eigenvector(max_iter, len(graph) * tol, start, view.weight, power=True)
        try:
            return graph.eigenvector_centrality(None, tol, start, view.weight)
        except ConvergenceError:
            message = "eigenvector centrality met NetworkX's tolerance, but converges so slowly that it may be far off"
            warnings.warn(message, GraphGenWarning, stacklevel=2)  # the backend drops what `warn` gives
            return rough

    scores = _converge(
        lambda: graph.eigenvector_centrality(max_iter, tol, start, view.weight), where_networkx_stops, max_iter
    )
    return view.to_dict(scores)


def _not_converged(rounds: int, cause: ConvergenceError) -> Exception:
    """Return NetworkX's error with our message, which says what to change."""
    error: Exception = nx.PowerIterationFailedConvergence(rounds)
    error.args = (str(cause),)
    return error


@declines_on_value_error
def katz_centrality(
    G: Any,
    alpha: float = 0.1,
    beta: Any = 1.0,
    max_iter: int = 1000,
    tol: float = 1e-6,
    nstart: Mapping[Node, float] | None = None,
    normalized: bool = True,
    weight: Any = None,
) -> Scores:
    view = View(G, weight)
    if len(view.graph) == 0:
        return {}
    try:
        betas: Any = float(beta)
    except (TypeError, ValueError):
        if set(beta) != set(view.nodes(view.graph)):
            raise nx.NetworkXError("beta dictionary must have a value for every node") from None
        betas = view.ids(beta)
        require_near_one(*betas.values())
    else:
        require_near_one(betas)
    require_ordinary(alpha, tol)
    try:
        scores = view.graph.katz_centrality(alpha, betas, max_iter, tol, view.ids(nstart), normalized, view.weight)
    except ConvergenceError as error:
        raise _not_converged(max_iter, error) from None
    return view.to_dict(scores)


@declines_on_value_error
def hits(
    G: Any, max_iter: int = 100, tol: float = 1e-8, nstart: Mapping[Node, float] | None = None, normalized: bool = True
) -> tuple[Scores, Scores]:
    view = View(G, "weight")
    if len(view.graph) == 0:
        return {}, {}
    view.weights.require_near_one()
    if nstart is not None and not any(isinstance(value, float) for value in nstart.values()):
        raise NotImplementedError("NetworkX takes only an `nstart` of floats")
    rounds = _PRODUCTS_IN_AN_ARPACK_ROUND * max(max_iter, 0)
    try:
        hubs, authorities = view.graph.hits(rounds, tol, view.ids(nstart), normalized, view.weight)
    except ConvergenceError as error:
        raise nx.PowerIterationFailedConvergence(max_iter) from error
    return view.to_dict(hubs), view.to_dict(authorities)


@declines_on_value_error
def betweenness_centrality(
    G: Any, k: int | None = None, normalized: bool = True, weight: Any = None, endpoints: bool = False, seed: Any = None
) -> Scores:
    view = View(G, weight, any_weights=True)
    view.weights.require_exact_sums(1)  # or NetworkX could tell paths apart that we cannot
    sources = None
    if k is not None and k != len(view.graph):
        sources = nx.utils.create_py_random_state(seed).sample(list(view.graph), k)  # the sample that NetworkX draws
    return view.to_dict(view.graph.betweenness_centrality(None, normalized, view.weight, endpoints, sources=sources))


@declines_on_value_error
def closeness_centrality(G: Any, u: Node = None, distance: Any = None, wf_improved: bool = True) -> Scores | float:
    view = View(G, distance, any_weights=True)
    view.weights.require_finite()
    scores = view.graph.closeness_centrality(None if u is None else [view.id(u, "Source")], view.weight, wf_improved)
    return view.to_dict(scores) if u is None else scores[view.id(u)]


def _share_of_others(view: View, degrees: NodeValues[float]) -> Scores:
    if len(degrees) <= 1:
        return dict.fromkeys(view.nodes(degrees), 1)
    scale = 1 / (len(degrees) - 1)
    return {node: degree * scale for node, degree in view.to_dict(degrees).items()}


def degree_centrality(G: Any) -> Scores:
    view = View(G)
    return _share_of_others(view, view.graph.degree())


def in_degree_centrality(G: Any) -> Scores:
    view = View(G)
    return _share_of_others(view, view.graph.in_degree())


def out_degree_centrality(G: Any) -> Scores:
    view = View(G)
    return _share_of_others(view, view.graph.out_degree())
