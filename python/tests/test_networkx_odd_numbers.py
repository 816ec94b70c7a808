"""Whatever numbers the NetworkX backend is given, it gives NetworkX's answer or declines."""

import inspect
import math
import random
import warnings
from collections.abc import Iterator, Mapping
from decimal import Decimal
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest
from networkx.algorithms import bipartite

import graphgenpy as gg
from _graphgenpy_networkx import info

ODD = [
    *(math.inf, -math.inf, math.nan, -1, -0.5, 0, -0.0, True, False, None, "2", 1j),
    *(2**52 + 1, 2**53 + 1, 2**63, 10**400, 1e20, 1e-20, 1e90, 1e-90, 1e200, 1e308, 1e-200, 5e-324),
    *(Fraction(1, 3), Decimal("0.1"), Decimal("NaN"), np.float32(0.5), np.int64(3), np.True_, np.longdouble(1) / 3),
]
EDGES = {(0, 1): 3, (0, 2): 5, (1, 2): 11, (2, 3): 17, (3, 4): 37, (3, 5): 71, (4, 5): 149, (5, 6): 307}
ARGUMENTS = {
    "source": 0,
    "target": 6,
    "communities": [{0, 1, 2}, {3, 4, 5, 6}],
    "S": {0, 1, 2},
    "max_iter": 500,
    "tol": 1e-9,
    "weight": "weight",
    "distance": "weight",
}
REGISTERED = nx.utils.backends._registered_algorithms
FUNCTIONS = {name: REGISTERED[name] for name in info()["functions"] if "networkx" in REGISTERED[name].backends}


def parameters(name):
    return inspect.signature(FUNCTIONS[name]).parameters


def plain(result):
    """Return a result as nested lists that can be compared."""
    if isinstance(result, gg.Graph):
        result = result.to_networkx()
    if isinstance(result, nx.Graph):
        return [plain(dict(result.nodes(data=True))), plain({u: dict(result[u]) for u in result})]
    if isinstance(result, Mapping):
        return [[key, plain(result[key])] for key in sorted(result)]
    return [plain(item) for item in result] if isinstance(result, (list, tuple, Iterator)) else result


def same(ours, theirs):
    if isinstance(ours, list) and isinstance(theirs, list):
        return len(ours) == len(theirs) and all(map(same, ours, theirs))
    if isinstance(theirs, (float, np.floating)) and isinstance(ours, (int, float)):
        return ours == pytest.approx(theirs, rel=1e-5, abs=1e-7, nan_ok=True)
    return ours == theirs or repr(ours) == repr(theirs)


def outcome(call):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        try:
            return plain(call())
        except Exception as error:
            return type(error)


def mismatch(name, G, ours=None, **given):
    """Return both outcomes if they differ, and None if they agree or the backend declines."""
    function = FUNCTIONS[name]
    arguments = {key: value for key, value in ARGUMENTS.items() if key in parameters(name)} | given

    def run(graph, backend):
        seed = {"seed": random.Random(0)} if "seed" in parameters(name) else {}
        return outcome(lambda: function(graph, **arguments, **seed, backend=backend))

    found = run(G if ours is None else ours, "graphgenpy")
    if found is NotImplementedError:
        return None
    expected = run(G, "networkx")
    if expected is nx.PowerIterationFailedConvergence and isinstance(found, list) and not given:
        return None if np.isfinite(found).all() else (found, expected)  # we may need fewer rounds
    if name.endswith("communities") and isinstance(found, list) == isinstance(expected, list):
        return None  # the partition depends on the random order
    if name.endswith("path") and isinstance(found, list) and isinstance(expected, list):
        found, expected = (nx.path_weight(G, path, "weight") for path in (found, expected))  # paths may tie
    return None if same(found, expected) else (found, expected)


def weightings(odd):
    """Put a number on an edge of a cycle, on a bridge, on all the edges of a node, and everywhere."""
    for edges in ([(0, 1)], [(2, 3)], [(0, 1), (0, 2)], EDGES):
        yield EDGES | dict.fromkeys(edges, odd)


WEIGHTED = [name for name in FUNCTIONS if {"weight", "distance"} & set(parameters(name)) or name == "hits"]
MULTIPLYING = ("eigenvector_centrality", "clustering", "modularity")


@pytest.mark.parametrize("name", WEIGHTED)
def test_odd_weights(name):
    wrong = {}
    for odd in ODD:
        for i, weights in enumerate(weightings(odd)):
            G = nx.Graph([(u, v, {"weight": weight}) for (u, v), weight in weights.items()])
            if found := mismatch(name, G):
                wrong[repr(odd), i] = found
    assert wrong == {}


@pytest.fixture(scope="module")
def graphs_with_odd_weights():
    graphs = {}
    for odd in (math.inf, math.nan, -1, 0, 2**52 + 1, 2**53 + 1, 1e308, 5e-324):
        for i, weights in enumerate(weightings(odd)):
            g = gg.connect({"t": {"a": [0], "b": [1]}}).extract("Edges(A, B) :- t(A, B).", directed=False)
            for (u, v), weight in weights.items():
                g.add_edge(u, v, weight=weight)
            graphs[odd, i] = g
    return graphs


@pytest.mark.parametrize("name", WEIGHTED)
def test_odd_weights_in_our_own_graph(name, graphs_with_odd_weights):
    """A `Graph` may also raise its own `ValueError`, and may answer where NetworkX's arithmetic breaks down."""
    wrong = {}
    for (odd, i), g in graphs_with_odd_weights.items():
        ours, theirs = mismatch(name, g.to_networkx(), g) or (None, None)
        breaks_down = theirs in (ZeroDivisionError, OverflowError) or (name in MULTIPLYING and odd in (1e308, 5e-324))
        if ours not in (None, ValueError) and not breaks_down:
            wrong[odd, i] = ours, theirs
    assert wrong == {}


SCALARS = ("alpha", "beta", "resolution", "cutoff", "k")
VECTORS = ("personalization", "nstart", "beta")


@pytest.mark.parametrize(
    ("name", "parameter"), [(name, p) for name in FUNCTIONS for p in parameters(name) if p in SCALARS + VECTORS]
)
def test_odd_arguments(name, parameter):
    G = nx.Graph([(u, v, {"weight": weight / 4000}) for (u, v), weight in EDGES.items()])
    values = [*ODD, 1.5] if parameter in SCALARS else []
    if parameter in VECTORS:
        values += [dict.fromkeys(G, other) | {0: odd} for odd in ODD for other in (1, odd)]
    found = {repr(value): mismatch(name, G, **{parameter: value}) for value in values}
    assert {value: outcomes for value, outcomes in found.items() if outcomes} == {}


@pytest.mark.parametrize("name", ["projected_graph", "weighted_projected_graph"])
def test_odd_attributes_of_projected_nodes(name):
    wrong = {}
    for odd in (odd for odd in ODD if odd is not None):  # which is left out, with a warning
        for other in (odd, 1, 0.5):
            B = bipartite.complete_bipartite_graph(2, 2)
            nx.set_node_attributes(B, {0: odd, 1: other}, "size")
            if found := mismatch(name, B, nodes=[0, 1]):
                wrong[repr(odd), repr(other)] = found
    assert wrong == {}


@pytest.mark.filterwarnings("ignore:Note. conversions to backend graphs are saved")
def test_ordinary_numbers_are_not_declined():
    G = nx.Graph(
        [(0, 1, {"weight": 0}), (1, 2, {"weight": True}), (2, 3, {"weight": 1e-9}), (3, 4, {"weight": 10**12})]
    )
    assert nx.dijkstra_path_length(G, 0, 4, backend="graphgenpy") == nx.dijkstra_path_length(G, 0, 4)
    assert nx.pagerank(G, backend="graphgenpy") == pytest.approx(nx.pagerank(G), abs=1e-4)


@pytest.mark.parametrize("sides", [{"S": [0, 1, 1]}, {"S": [0, 1, 2, 3], "T": [5, 6, 6]}])
def test_conductance_with_a_repeated_node(sides):
    sources, targets = zip(*EDGES, strict=True)
    g = gg.connect({"t": {"a": sources, "b": targets}}).extract("Edges(A, B) :- t(A, B).", directed=False)
    G = g.to_networkx()
    assert mismatch("conductance", G, **sides) is None
    assert mismatch("conductance", G, g, **sides) is None
