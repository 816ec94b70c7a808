"""Graphs from lists of edges, for tests that need a particular shape, and the edges of graphs."""

import graphgenpy as gg


def linked(pairs, weights=1.0, directed=False):
    """Return the graph of the pairs, with one weight for all or a list of weights."""
    sources, targets = map(list, zip(*pairs, strict=True))
    weights = weights if isinstance(weights, list) else [weights] * len(sources)
    db = gg.connect({"e": {"a": sources, "b": targets, "w": weights}})
    return db.extract("Edges(A, B, weight = W) :- e(A, B, W).", directed=directed)


def weights(g):
    return {(u, v): weight for u, v, weight in g.edges(data="weight")}
