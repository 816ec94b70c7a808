"""Distances, cuts, spanning trees, cores and components, against NetworkX on every representation."""

import math
import random

import networkx as nx
import pytest

import graphgenpy as gg

SHARED = "Edges(A, B, weight = {}(C)) :- member(A, C, _), member(B, C, _)."
QUERIES = {
    "plain": "Edges(A, B) :- member(A, C, _), member(B, C, _).",
    "count": SHARED.format("count"),
    "newman": SHARED.format("newman"),
    "jaccard": SHARED.format("jaccard"),
    "directed": "Edges(A, B, weight = count(C)) :- member(A, C, _), fan(B, C, _).",
    "layered": "Edges(A, B) :- member(A, C, _), fan(X, C, _), fan(X, D, _), member(B, D, _), X < 20.",
    "range": "Edges(A, B, weight = count(C)) :- member(A, C, S), member(B, C, T), S - T <= 40, T - S <= 40.",
}
REPRESENTATIONS = ["auto", "cdup", "exp", "bitmap", "dedup1", "dedup2", "cover"]


def random_graph(kind, rng, **options):
    clubs = 14 if kind == "range" else 40

    def table(rows):
        return {
            name: rng.choices(range(limit), k=rows) for name, limit in {"who": 60, "club": clubs, "at": 200}.items()
        }

    people = {"id": range(62), "name": [f"p{i}" for i in range(62)]}
    db = gg.connect({"member": table(110), "fan": table(110), "person": people})
    return db.extract(f"Nodes(ID, Name) :- person(ID, Name). {QUERIES[kind]}", postpone="all", **options)


def edit(g, rng):
    for u, v in rng.sample(list(g.edges()), 8):
        g.remove_edge(u, v)
    g.remove_node(rng.randrange(30))
    for _ in range(4):
        g.add_edge(rng.randrange(30, 50), rng.randrange(50, 70), weight=rng.randrange(4))


def assert_same_graph(ours, theirs):
    found = ours.to_networkx()
    assert dict(found.nodes(data=True)) == dict(theirs.nodes(data=True))
    assert nx.to_dict_of_dicts(found) == nx.to_dict_of_dicts(theirs.copy())


def check_distances(g, G):
    components = nx.strongly_connected_components if G.is_directed() else nx.connected_components
    H = G.subgraph(min(components(G), key=lambda nodes: (-len(nodes), min(nodes)))).copy()
    h = g.largest_component(strong=True)
    assert_same_graph(h, H)
    some = list(G)[::7]
    for weight in (None, "weight"):
        assert g.harmonic_centrality(weight=weight) == pytest.approx(nx.harmonic_centrality(G, distance=weight))
        assert g.harmonic_centrality(None, weight, some) == pytest.approx(nx.harmonic_centrality(G, None, weight, some))
        eccentricities = nx.eccentricity(H, weight=weight)
        assert h.eccentricity(weight=weight) == pytest.approx(eccentricities)
        assert h.diameter(weight) == max(eccentricities.values())
        assert nx.radius(h, weight=weight) == min(eccentricities.values())
        assert set(nx.center(h, weight=weight)) == set(nx.center(H, eccentricities))
        assert set(nx.periphery(h, weight=weight)) == set(nx.periphery(H, eccentricities))


def check_cuts_and_trees(g, G):
    assert g.articulation_points() == sorted(nx.articulation_points(G))
    assert g.bridges() == sorted(nx.bridges(G))
    for weight in ("weight", None):
        assert_same_graph(g.minimum_spanning_tree(weight), nx.minimum_spanning_tree(G, weight))
        assert_same_graph(g.maximum_spanning_tree(weight), nx.maximum_spanning_tree(G, weight))
    assert list(nx.maximum_spanning_edges(g)) == list(nx.maximum_spanning_edges(G))


def check_all(g):
    G = g.to_networkx()
    check_distances(g, G)
    assert_same_graph(g.largest_component(), G.subgraph(max(nx.connected_components(G.to_undirected()), key=len)))
    if not g.is_directed():
        check_cuts_and_trees(g, G)
    if not nx.number_of_selfloops(G):
        for k in (None, 2, 4, 99):
            assert_same_graph(g.k_core(k), nx.k_core(G, k))


@pytest.mark.parametrize(
    ("kind", "representation"),
    [(kind, "auto") for kind in QUERIES]
    + [("plain", representation) for representation in REPRESENTATIONS[1:]]
    + [(kind, "cdup") for kind in ("count", "directed", "layered", "range")],
)
def test_random_graphs_before_and_after_edits(kind, representation):
    rng = random.Random(kind + representation)
    g = random_graph(kind, rng, representation=representation)
    check_all(g)
    edit(g, rng)
    check_all(g)


@pytest.mark.parametrize("kind", ["plain", "count", "directed"])
def test_self_loops_change_nothing_but_are_refused_by_cores(kind):
    g = random_graph(kind, random.Random(0), self_loops=True)
    check_all(g)
    with pytest.raises(ValueError, match="self_loops=False"):
        g.k_core(2)


@pytest.mark.parametrize("weight", [None, "cosine"])
@pytest.mark.parametrize("part", [lambda g: g.k_core(4), lambda g: g.largest_component()])
def test_a_part_stays_condensed_and_keeps_its_groups(part, weight, tmp_path):
    g = gg.demo(0.01).project("AuthorPub", "author_id", "pub_id", weight=weight, representation="cdup")
    found = part(g)
    assert 0 < len(found) < len(g)
    assert found.stats().virtual_nodes > 0
    found.save(tmp_path / "part.ggraph")
    expected = list(g.subgraph(found).backbone().edges(data=True))
    assert list(gg.load(tmp_path / "part.ggraph").backbone().edges(data=True)) == expected != []


def links(a, b, w, directed=False):
    return gg.connect({"t": {"a": a, "b": b, "w": w}}).extract(
        "Edges(A, B, weight = W) :- t(A, B, W).", directed=directed
    )


def test_a_part_that_is_the_whole_can_be_edited_alone():
    g = links([1], [2], [1])
    g.largest_component().remove_node(1)
    g.k_core(1).remove_node(1)
    assert list(g) == [1, 2]


def test_graphs_of_no_node_and_of_one():
    g = links([1], [2], [1]).subgraph([])
    assert g.harmonic_centrality() == g.eccentricity() == {}
    assert g.articulation_points() == g.bridges() == []
    assert [len(part) for part in (g.k_core(), g.k_core(1), g.largest_component(), g.minimum_spanning_tree())] == [
        0
    ] * 4
    with pytest.raises(ValueError, match="no nodes"):
        g.diameter()
    g.add_node("a")
    assert (g.diameter(), g.diameter("weight"), dict(g.eccentricity()), list(g.maximum_spanning_tree())) == (
        0,
        0,
        {"a": 0},
        ["a"],
    )


def test_an_infinite_distance_is_an_error_that_names_the_remedy():
    with pytest.raises(gg.NoPathError, match=r"from 1 to 3.*largest_component\(\)"):
        links([1, 3], [2, 4], [1, 1]).diameter()
    one_way = links([1, 2], [2, 3], [1, 1], directed=True)
    assert one_way.eccentricity([1]) == {1: 2}
    with pytest.raises(gg.NoPathError, match=r"from 2 to 1.*largest_component\(strong=True\)"):
        one_way.eccentricity()


def test_odd_weights():
    g = links([1, 2, 1, 3], [2, 3, 3, 4], [-1.0, 2.0, 5.0, math.inf])
    assert list(g.minimum_spanning_tree().edges()) == [(1, 2), (2, 3), (3, 4)]
    for call in (g.diameter, lambda weight: g.harmonic_centrality(weight=weight)):
        with pytest.raises(ValueError, match="negative"):
            call("weight")
    g.add_edge(1, 2, weight=math.nan)
    with pytest.raises(ValueError, match="ignore_nan=True"):
        g.maximum_spanning_tree()
    assert list(g.maximum_spanning_tree(ignore_nan=True).edges()) == [(1, 3), (2, 3), (3, 4)]


def test_a_directed_graph_has_no_cuts_or_trees():
    g = links([1], [2], [1], directed=True)
    for call in (g.articulation_points, g.bridges, g.minimum_spanning_tree, g.maximum_spanning_tree):
        with pytest.raises(ValueError, match="directed=False"):
            call()
