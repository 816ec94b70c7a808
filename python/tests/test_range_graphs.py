"""Whatever works on a graph gives the same answer on a range's runs as on its listed edges."""

import pickle

import numpy as np
import pytest

import graphgenpy as gg

CONDITIONS = {"near": "abs(S - T) <= 30", "later": "S < T, T <= S + 60", "overlapping": "S <= F, T <= E"}


@pytest.fixture(scope="module")
def stays():
    rng = np.random.default_rng(1)
    start = rng.integers(400, size=900)
    stay = {
        "person": rng.integers(300, size=900),
        "ward": rng.integers(4, size=900),
        "start": start,
        "end": start + rng.integers(60, size=900),
    }
    return gg.connect({"stay": stay})


@pytest.fixture(params=[("near", "G"), ("later", "*"), ("overlapping", "G")], ids="-".join)
def graphs(request, stays):
    """Return the graph as runs, and as edges and weights that the database has listed."""
    kind, counted = request.param
    body = f"stay(A, G, S, E), stay(B, G, T, F), {CONDITIONS[kind]}, A != B"
    query = f"Edges(A, B, weight = count({counted})) :- {body}."
    runs, listed = stays.extract(query), stays.extract(query, postpone="none")
    assert runs.stats().stored_edges < runs.number_of_edges() / 2
    assert listed.stats().virtual_nodes == 0
    return runs, listed


def edges(g):
    return list(g.edges(data=True))


class Greatest(gg.VertexProgram):
    columns, gather = ["value"], "max"

    def compute(self, step):
        values = step.values["value"]
        values[:] = np.arange(len(values)) * 37 % 101 if step.number == 0 else step.gathered
        step.halted[:] = step.number > 0


def test_algorithms_and_programs_agree(graphs):
    jobs = [
        lambda g: g.pagerank(),
        lambda g: g.pagerank(weight=None),
        lambda g: g.degree(weight="weight"),
        lambda g: g.connected_components(),
        lambda g: g.strongly_connected_components(),
        lambda g: g.clustering(),
        lambda g: g.core_number(),
        lambda g: g.closeness_centrality(),
        lambda g: g.betweenness_centrality(),
        lambda g: g.shortest_path_lengths(next(iter(g))),
        lambda g: g.run(Greatest)["value"],
    ]
    for job in jobs:
        got, want = (dict(job(g).items()) for g in graphs)
        assert got == pytest.approx(want)
    runs, listed = graphs
    communities = runs.louvain()
    assert runs.modularity(communities) == pytest.approx(listed.modularity(dict(communities.items())))
    x = np.arange(len(runs), dtype=float)
    assert runs.as_operator() @ x == pytest.approx(listed.to_scipy() @ x)


def test_thinning_agrees(graphs):
    for thin in (lambda g: g.top_k(3), lambda g: g.filter_edges(min_weight=2), lambda g: g.backbone("disparity", 0.3)):
        got, want = (list(thin(g).edges(data="weight")) for g in graphs)
        assert got == want


def test_every_representation_and_file_has_the_same_edges(graphs, tmp_path):
    runs, listed = graphs
    for name in ("cdup", "cover", "bitmap", "dedup1", "exp", *([] if runs.is_directed() else ["dedup2"])):
        assert edges(runs.convert(name)) == edges(listed)
    runs.write(tmp_path / "runs.graphml")
    listed.write(tmp_path / "listed.graphml")
    assert (tmp_path / "runs.graphml").read_bytes() == (tmp_path / "listed.graphml").read_bytes()


def test_the_runs_survive_edits_subgraphs_and_pickles(graphs):
    size = graphs[0].stats().stored_edges
    u, v = next(graphs[0].edges())
    results = []
    for g in graphs:
        g.remove_edge(u, v)
        g.add_edge(u, 1000, weight=7)
        results.append(pickle.loads(pickle.dumps(g.subgraph([*list(g)[:200], 1000]))))
    runs, listed = results
    assert edges(runs) == edges(listed)
    assert runs.pagerank().to_numpy() == pytest.approx(listed.pagerank().to_numpy())
    assert runs.stats().stored_edges < size
