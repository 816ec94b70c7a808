"""The validation outputs of LDBC Graphalytics."""

import math

import pytest

import graphgenpy as gg

# By graph: the source, and the rounds of PageRank and of label propagation.
PARAMETERS = {"example-directed": (1, 2, 2), "example-undirected": (2, 2, 2), "dir": (1, 14, 5), "undir": (1, 26, 5)}


def lines(path):
    return [line.split() for line in path.read_text().splitlines() if line.strip()]


def load(folder, name):
    if (folder / f"{name}.e").exists() or (folder / f"{name}-input.e").exists():
        stem = name if (folder / f"{name}.e").exists() else f"{name}-input"
        nodes = [int(v) for (v,) in lines(folder / f"{stem}.v")]
        arcs = [(int(u), int(v), float(w)) for u, v, w in lines(folder / f"{stem}.e")]
    else:
        lists = [list(map(int, line)) for line in lines(folder / f"{name}-input")]
        nodes, arcs = [v for line in lists for v in line], [(u, v, 1.0) for u, *targets in lists for v in targets]
    db = gg.connect({"node": {"id": nodes}, "arc": dict(zip("uvw", zip(*arcs, strict=True), strict=True))})
    return db.extract("Nodes(V) :- node(V). Edges(U, V, length = W) :- arc(U, V, W).", directed="undir" not in name)


@pytest.mark.parametrize("name", PARAMETERS)
@pytest.mark.parametrize("algorithm", ["bfs", "pr", "wcc", "cdlp", "lcc", "sssp"])
def test_expected_output(shared, algorithm, name):
    example = name.startswith("example")
    folder = shared / "data/graphalytics" / ("example" if example else algorithm)
    g, (source, pagerank_rounds, label_rounds) = load(folder, name), PARAMETERS[name]
    expected = {int(v): float(x) for v, x in lines(folder / f"{name}-{algorithm.upper() if example else 'output'}")}
    found = {
        "bfs": lambda: dict.fromkeys(g, float(2**63 - 1)) | dict(g.bfs(source)),
        "pr": lambda: g.pagerank(max_iter=pagerank_rounds, tol=0),
        "wcc": g.connected_components,
        "cdlp": lambda: g.label_propagation(synchronous=True, relabel=False, max_iter=label_rounds),
        "lcc": lambda: g.clustering(definition="graphalytics"),
        "sssp": lambda: dict.fromkeys(g, math.inf) | dict(g.shortest_path_lengths(source, "length")),
    }[algorithm]()
    if algorithm == "wcc":
        pairs = {(found[v], label) for v, label in expected.items()}
        assert len(pairs) == len(set(found.values())) == len(set(expected.values()))
    else:
        assert dict(found) == pytest.approx(expected, rel=1e-4, abs=0)
