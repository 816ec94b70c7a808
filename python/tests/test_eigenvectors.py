"""Eigenvector centrality, Katz and HITS are right or say so, even where they converge slowly."""

import re

import networkx as nx
import numpy as np
import pytest
from edge_lists import linked

import graphgenpy as gg


def chain(n, directed=False):
    pairs = [(i, i + 1) for i in range(n - 1)]
    return linked(pairs + [(b, a) for a, b in pairs] * directed, directed=directed)


def sine(n):
    wave = np.sin(np.pi * np.arange(1, n + 1) / (n + 1))
    return wave / np.linalg.norm(wave)


def test_a_long_chain_converges_by_default():
    g = chain(3000)
    assert g.eigenvector_centrality().to_numpy() == pytest.approx(sine(3000), abs=1e-7)
    for scores in g.hits():
        assert scores.to_numpy() == pytest.approx(sine(3000) / sine(3000).sum(), abs=1e-8)


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("max_iter", [3, 30, 300, 3000])
def test_a_chain_is_right_or_does_not_converge(directed, max_iter):
    g, alpha = chain(200, directed), 0.4999
    katz = np.linalg.solve(np.eye(200) - alpha * g.to_scipy().toarray(), np.ones(200))
    for call, want in [
        (lambda: g.eigenvector_centrality(max_iter), sine(200)),
        (lambda: g.hits(max_iter, normalized=False)[1], sine(200)),
        (lambda: g.katz_centrality(alpha, max_iter=max_iter), katz / np.linalg.norm(katz)),
    ]:
        try:
            assert call().to_numpy() == pytest.approx(want, abs=2e-5)
        except gg.ConvergenceError:
            assert directed or max_iter < 3000


@pytest.mark.parametrize("gap", [1e-3, 1e-7, 1e-9])
def test_the_slightly_heavier_component_takes_the_whole_score(gap):
    pairs, weights = [(0, 1), (1, 2), (0, 2), (3, 4), (4, 5), (3, 5)], [1.0] * 3 + [1 + gap] * 3
    want = [0, 0, 0, *[3**-0.5] * 3]
    g = linked(pairs, weights)
    assert g.eigenvector_centrality(weight="weight").to_numpy() == pytest.approx(want, abs=1e-12 / gap)
    assert g.hits(normalized=False)[1].to_numpy() == pytest.approx(want, abs=1e-12 / gap)
    cycles = linked([(0, 1), (1, 2), (2, 0), (3, 4), (4, 5), (5, 3)], weights, directed=True)
    with pytest.raises(gg.ConvergenceError):
        cycles.eigenvector_centrality(weight="weight")


def test_the_backend_goes_on_where_networkx_would_stop_too_soon():
    scores = nx.eigenvector_centrality(nx.path_graph(3000), backend="graphgenpy")
    assert list(scores.values()) == pytest.approx(sine(3000), abs=1e-6)


@pytest.mark.parametrize("weight", [None, "weight"])
@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("beta", [1.0, dict.fromkeys(range(80), 0.0) | {0: 1.0}])
def test_katz_names_an_alpha_that_works(weight, directed, beta):
    pairs = sorted(nx.gnp_random_graph(80, 0.3, seed=1, directed=directed).edges)
    g = linked(pairs, np.random.default_rng(0).uniform(1, 1e4, len(pairs)).tolist(), directed)
    with pytest.raises(gg.ConvergenceError, match=r"alpha=0\.1 is too large") as caught:
        g.katz_centrality(beta=beta, weight=weight)
    alpha = float(re.search(r"alpha=(\S+) works", str(caught.value))[1])
    matrix = nx.to_numpy_array(g.to_networkx(), weight=weight)
    assert 0.75 < alpha * max(abs(np.linalg.eigvals(matrix))) <= 0.9
    want = nx.katz_centrality_numpy(g.to_networkx(), alpha, beta, weight=weight)
    assert dict(g.katz_centrality(alpha, beta, weight=weight)) == pytest.approx(want, abs=1e-5)


def test_katz_refuses_alpha_at_the_limit_and_a_guess_that_solves_the_equation():
    g = gg.connect({"m": {"a": range(11), "c": [0] * 11}}).project("m", "a", "c")
    with pytest.raises(gg.ConvergenceError, match="too large"):
        g.katz_centrality(0.1)
    with pytest.raises(gg.ConvergenceError, match="too large"):
        g.katz_centrality(0.2, nstart=dict.fromkeys(g, -1.0))
    with pytest.raises(nx.PowerIterationFailedConvergence, match="works"):
        nx.katz_centrality(g, 0.2)


def test_katz_takes_any_alpha_without_cycles():
    g = linked([(1, 2), (2, 3)], directed=True)
    assert dict(g.katz_centrality(10, normalized=False)) == {1: 1, 2: 11, 3: 111}
