"""Every algorithm gives the same bits on any threads. Run as a program, this prints a digest of each result."""

import hashlib
import inspect
import json
import os
import subprocess
import sys
from collections.abc import Mapping

import numpy as np

import graphgenpy as gg
from graphgenpy._algorithms import algorithm_names

SHARED = "m(A, G, S), m(B, G, T)"

# By name: the numbers of nodes, groups and rows, and the rule. Some nodes of the first are held as bits.
GRAPHS = {
    "dense": (1100, 1500, 40_000, f"Edges(A, B) :- {SHARED}, A != B."),
    "sparse": (5000, 1500, 7000, f"Edges(A, B, weight = newman(G)) :- {SHARED}, A != B."),
    "directed range": (1000, 20, 2500, f"Edges(A, B) :- {SHARED}, S < T, T - S <= 50, A != B."),
}
OPTIONS = {
    "betweenness_centrality": {"k": 6},
    "katz_centrality": {"alpha": 1e-4},
    "eigenvector_centrality": {"tol": 0.01},
    "hits": {"tol": 0.01},
    "fastrp": {"dimensions": 8},
    "spectral_embedding": {"dimensions": 2},
    "random_walks": {"length": 5},
    "densest_subgraph": {"iterations": 1},
}


def extract(nodes, groups, rows, rule):
    random = np.random.default_rng(0)
    table = {
        "a": (nodes * random.random(rows) ** 2).astype(int),
        "g": random.integers(groups, size=rows),
        "t": random.integers(1000, size=rows),
    }
    g = gg.connect({"m": table}).extract(rule)
    g.nodes.set(kind={v: v % 20 for v in g})
    return g


def call(g, name):
    """Call an algorithm with a value for each parameter that needs one, chosen by the parameter's name."""
    ids = list(g)
    values = {
        **dict.fromkeys(["source", "node", "u", "v"], ids[0]),
        "target": ids[9],
        "nodes": ids[:6],
        "labels": {v: v % 7 for v in ids},
        "name": "kind",
        "k": 3,
        "features": np.random.default_rng(0).random((len(ids), 9)),
        "fanouts": [3, 3],
        "pairs": list(zip(ids[:50], ids[50:], strict=False)),
    }
    parameters = inspect.signature(getattr(g, name)).parameters
    arguments = {p: values[p] for p in parameters if parameters[p].default is inspect.Parameter.empty}
    if name in ("closeness_centrality", "harmonic_centrality", "eccentricity"):
        arguments[next(iter(parameters))] = values["nodes"]
    return getattr(g, name)(**arguments, **OPTIONS.get(name, {}))


def as_bytes(result):
    if isinstance(result, gg.Graph):
        return as_bytes(result.to_scipy().tocoo().coords)
    if isinstance(result, gg.NodeValues):
        return result.to_numpy().tobytes()
    if isinstance(result, np.ndarray):
        return result.tobytes()
    if isinstance(result, tuple):
        return b"".join(map(as_bytes, result))
    return repr(dict(result) if isinstance(result, Mapping) else result).encode()


def digests():
    found = {}
    for shape, arguments in GRAPHS.items():
        g = extract(*arguments)
        for name in algorithm_names():
            try:
                found[f"{name} on {shape}"] = hashlib.sha256(as_bytes(call(g, name))).hexdigest()
            except (ValueError, gg.ConvergenceError):
                continue  # the algorithm is not for this kind of graph
    return found


def test_each_algorithm_gives_the_same_bits_on_any_threads():
    one, three = (
        json.loads(subprocess.check_output([sys.executable, __file__], env=os.environ | {"GOMAXPROCS": threads}))
        for threads in "13"
    )
    assert one == three
    assert {key.split()[0] for key in one} == set(algorithm_names())


if __name__ == "__main__":
    print(json.dumps(digests()))
