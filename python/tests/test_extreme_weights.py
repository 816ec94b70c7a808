"""With huge or tiny weights, each weighted algorithm gives the answer that ordinary weights give, or refuses."""

import inspect
import math

import numpy as np
import pytest
from edge_lists import linked

import graphgenpy as gg
from graphgenpy._algorithms import algorithm_names

PAIRS = [(1, 2), (2, 3), (3, 1), (3, 4), (4, 5), (5, 6), (6, 4), (6, 7), (7, 1)]
WEIGHTS = [1.0, 1.5, 1.25, 0.25, 1.75, 1.0, 1.5, 0.5, 0.125]
W = {"weight": "weight"}

# By name: the call, given the graph and the unit of its weights, and the power of that unit in the result.
CALLS = {
    "pagerank": (lambda g, unit: g.pagerank(), 0),
    "eigenvector_centrality": (lambda g, unit: g.eigenvector_centrality(**W), 0),
    "katz_centrality": (lambda g, unit: g.katz_centrality(0.125 / unit, **W), 0),
    "hits": (lambda g, unit: g.hits()[0], 0),
    "betweenness_centrality": (lambda g, unit: g.betweenness_centrality(**W), 0),
    "closeness_centrality": (lambda g, unit: g.closeness_centrality(**W), -1),
    "shortest_path": (lambda g, unit: g.shortest_path(2, 7, **W), 0),
    "shortest_path_lengths": (lambda g, unit: g.shortest_path_lengths(2, **W), 1),
    "harmonic_centrality": (lambda g, unit: g.harmonic_centrality(**W), -1),
    "eccentricity": (lambda g, unit: g.eccentricity(**W), 1),
    "diameter": (lambda g, unit: g.diameter(**W), 1),
    "minimum_spanning_tree": (lambda g, unit: g.is_directed() or g.minimum_spanning_tree().degree(), 0),
    "maximum_spanning_tree": (lambda g, unit: g.is_directed() or g.maximum_spanning_tree().degree(), 0),
    "clustering": (lambda g, unit: g.clustering(**W), 0),
    "louvain": (lambda g, unit: g.louvain(), 0),
    "leiden": (lambda g, unit: g.leiden(), 0),
    "label_propagation": (lambda g, unit: g.label_propagation(**W), 0),
    "modularity": (lambda g, unit: g.modularity([{1, 2, 3}, {4, 5, 6, 7}]), 0),
    "degree_assortativity": (lambda g, unit: g.degree_assortativity(**W), 0),
    "conductance": (lambda g, unit: g.conductance([1, 2, 3], **W), 0),
    "propagate": (lambda g, unit: g.propagate(np.eye(7), normalize="symmetric"), 0),
    "fastrp": (lambda g, unit: g.fastrp(4), 0),
    "spectral_embedding": (lambda g, unit: g.is_directed() or g.spectral_embedding(2) * unit**0.5, 0),
    "link_scores": (lambda g, unit: g.link_scores(PAIRS, "weight"), 1),
    "backbone": (lambda g, unit: g.backbone("disparity", alpha=0.4).degree(), 0),
    "top_k": (lambda g, unit: g.top_k(1).in_degree(), 0),
    "degree": (lambda g, unit: g.degree(**W), 1),
    "in_degree": (lambda g, unit: g.in_degree(**W), 1),
    "out_degree": (lambda g, unit: g.out_degree(**W), 1),
    "similar": (lambda g, unit: [score for _, score in g.similar(3, measure="weight")], 1),
}


def stored(exponent, directed=False):
    return linked(PAIRS, [math.ldexp(weight, exponent) for weight in WEIGHTS], directed)


def stored_directed(exponent):
    return stored(exponent, directed=True)


def dot_products(exponent):
    """Each edge is a group of two, whose values multiply to its weight."""
    values = [math.ldexp(x, exponent // 2) for weight in WEIGHTS for x in (weight, 1.0)]
    rows = {"node": np.ravel(PAIRS), "edge": np.arange(len(PAIRS)).repeat(2), "value": values}
    return gg.connect({"m": rows}).project("m", "node", "edge", weight="dot", value="value")


def as_floats(result):
    return np.array(result.to_numpy() if isinstance(result, gg.NodeValues) else result, float)


def test_every_weighted_algorithm_is_tried():
    weighted = {name for name in algorithm_names() if "weight" in inspect.signature(getattr(gg.Graph, name)).parameters}
    assert weighted <= {*CALLS, "random_walks", "sample_neighbors"}


@pytest.mark.parametrize("build", [stored, stored_directed, dot_products])
@pytest.mark.parametrize("exponent", [-1060, -1000, -660, -70, -30, 70, 660, 1000, 1022])
def test_the_unit_of_the_weights_does_not_matter(build, exponent):
    ordinary, extreme, unit = build(0), build(exponent), math.ldexp(1, exponent)
    wrong = []
    for name, (call, power) in CALLS.items():
        try:
            got = as_floats(call(extreme, unit))
        except ValueError as error:
            if abs(exponent) < 1000:
                wrong.append(f"{name}: {error}")
            continue
        with np.errstate(over="ignore"):
            want = np.ldexp(as_floats(call(ordinary, 1)), power * exponent)
        if got.shape != want.shape or not np.allclose(got, want, rtol=1e-5, atol=0 if power else 1e-9):
            wrong.append(name)
    assert wrong == []


@pytest.mark.parametrize("build", [stored, dot_products])
@pytest.mark.parametrize("exponent", [-1060, -660, 660, 1022])
def test_draws_follow_the_weights_in_any_unit(build, exponent):
    """Node 1 has the neighbours 2, 3 and 7, in the rows 1, 2 and 6. The draws themselves may differ with the unit."""
    g, shares = build(exponent), np.array([0, 1, 1.25, 0, 0, 0, 0.125]) / 2.375
    try:
        walks = g.random_walks(2, walks_per_node=2000, **W)
        sampled = [g.sample_neighbors([1], [1], seed, **W)[0][1] for seed in range(150)]
    except ValueError:
        assert abs(exponent) > 1000
        return
    assert np.bincount(walks[walks[:, 0] == 0, 1], minlength=7) / 2000 == pytest.approx(shares, abs=0.04)
    assert np.bincount(sampled, minlength=7) / 150 == pytest.approx(shares, abs=0.14)


@pytest.mark.parametrize("exponent", [-1000, -600, -300, -200, 200, 300, 600, 1000])
def test_the_unit_of_the_values_does_not_matter_to_their_cosine(exponent):
    def degrees(unit):
        rows = {"node": [1, 1, 2, 2, 3], "group": [1, 2, 1, 2, 2], "value": np.array([1, 2, 3, 1, 2]) * unit}
        return gg.connect({"m": rows}).project("m", "node", "group", weight="cosine", value="value").degree(**W)

    try:
        assert dict(degrees(math.ldexp(1, exponent))) == pytest.approx(dict(degrees(1.0)))
    except (ValueError, gg.GraphGenError):
        assert abs(exponent) > 200


def test_a_distance_that_overflows_is_not_taken_for_no_path():
    g = linked([(1, 2), (2, 3)], 1e308)
    for call in (lambda: g.shortest_path_lengths(1, **W), lambda: g.shortest_path(1, 3, **W)):
        with pytest.raises(ValueError, match="more than a float can hold"):
            call()
    g.add_edge(1, 3, weight=1.0)
    assert dict(g.shortest_path_lengths(1, **W)) == {1: 0, 2: 1e308, 3: 1}


def test_huge_and_tiny_weights_in_one_graph():
    g = linked([(1, 2), (2, 3), (4, 5), (5, 6)], [1e200, 1e200, 1e-200, 1e-200])
    assert g.pagerank()[5] == pytest.approx(g.pagerank()[2])
    assert g.modularity([{1, 2}, {3}, {4, 5, 6}]) == pytest.approx(-0.125)
    assert dict(g.label_propagation(**W)) == {1: 0, 2: 0, 3: 0, 4: 1, 5: 1, 6: 1}
    assert g.conductance([4], **W) == 1
