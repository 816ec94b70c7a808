"""Features, embeddings, walks, samples and link scores, against SciPy and NetworkX on the expanded graph."""

import datetime
import itertools
import warnings

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy import linalg, sparse, stats

import graphgenpy as gg

NODES = 60


def members(seed=0, rows=260):
    rng = np.random.default_rng(seed)
    columns = {"a": NODES, "g": 25, "t": 60, "stars": 5}
    table = pd.DataFrame({name: rng.integers(limit, size=rows) for name, limit in columns.items()})
    table["signed"] = table.stars - 1.5
    return gg.connect({"m": table, "once": table.drop_duplicates(["a", "g"]), "n": {"id": range(NODES + 2)}})


def extracted(rule, **options):
    return members().extract(f"Nodes(A) :- n(A). {rule}", **options)


def projected(**options):
    return members().project("once", "a", "g", **options)


def edited(g):
    nodes = list(g)
    for u in nodes[:4]:
        g.remove_edge(u, next(iter(g.neighbors(u))))
    g.remove_node(nodes[7])
    g.add_edge(nodes[1], 1000, **({"weight": 7} if "weight" in next(iter(g.edges(data=True)))[2] else {}))
    g.add_edge(nodes[2], nodes[2])
    return g


NEAR = "m(A, G, S, _, _), m(B, G, T, _, _), S - T <= 20, T - S <= 20, A != B"
GRAPHS = {
    "plain": projected,
    "loops": lambda: extracted(
        "Edges(A, B, weight = count(G)) :- m(A, G, _, _, _), m(B, G, _, _, _).", self_loops=True
    ),
    "edited": lambda: edited(projected()),
    "edited weights": lambda: edited(projected(weight="newman")),
    **{name: lambda name=name: projected(weight=name) for name in ["count", "cosine", "jaccard", "overlap"]},
    "dot": lambda: projected(weight="dot", value="stars"),
    "stored": lambda: projected(weight="cosine").top_k(6),
    "backbone": lambda: projected(weight="count").backbone("fixedrow", alpha=0.5),
    "range": lambda: extracted(f"Edges(A, B) :- {NEAR}."),
    "range of groups": lambda: extracted(f"Edges(A, B, weight = count(G)) :- {NEAR}."),
    "range of rows": lambda: members().project("m", "a", "g", time="t", within=20, weight="count"),
    "later": lambda: extracted("Edges(A, B) :- m(A, G, S, _, _), m(B, G, T, _, _), S < T."),
    **{name: lambda name=name: projected().convert(name) for name in ["exp", "bitmap", "dedup1", "dedup2"]},
}


@pytest.fixture(scope="module", params=GRAPHS)
def case(request):
    """A graph, and its matrix of weights."""
    g = GRAPHS[request.param]()
    return g, nx.to_numpy_array(g.to_networkx(), nodelist=list(g))


def inverse(numbers):
    return np.divide(1, numbers, out=np.zeros_like(numbers), where=numbers != 0)


def linked(graph):
    a, b = map(list, zip(*graph.edges(), strict=True))
    return gg.connect({"e": {"a": a, "b": b}}).extract("Edges(A, B) :- e(A, B).", directed=False)


def test_propagate_multiplies_by_the_normalized_matrix(case):
    g, a = case
    x = np.random.default_rng(1).normal(size=(len(a), 19))
    degrees = inverse(a.sum(axis=1))[:, None]
    for normalize, matrix in {None: a, "mean": degrees * a, "symmetric": degrees**0.5 * a * degrees.T**0.5}.items():
        np.testing.assert_allclose(g.propagate(x, 2, normalize), matrix @ matrix @ x, atol=1e-8)
    np.testing.assert_allclose(g.propagate(x[:, 0]), a @ x[:, 0], atol=1e-10)


def test_weights_of_both_signs_propagate_but_do_not_normalize_or_walk():
    g = projected(weight="dot", value="signed")
    x = np.random.default_rng(1).normal(size=(len(g), 5))
    np.testing.assert_allclose(g.propagate(x), g.to_scipy() @ x, atol=1e-10)
    for call in [lambda: g.propagate(x, normalize="mean"), g.fastrp, lambda: g.random_walks(weight="weight")]:
        with pytest.raises(ValueError, match="negative"):
            call()


def test_features_come_in_many_forms_and_stay_as_they_are():
    g = projected()
    x = np.random.default_rng(1).integers(2, size=(len(g), 6)).astype(float)
    want, frame = g.to_scipy() @ x, pd.DataFrame(x, index=list(g))
    forms = [x, x.astype(np.float32), x.astype(bool), np.asfortranarray(x), x.tolist(), sparse.csr_array(x), frame]
    for form in [*forms, frame.astype({0: bool}), x.astype(">f8"), x.repeat(2, axis=1)[:, ::2]]:
        assert np.array_equal(g.propagate(form), want)
    assert np.array_equal(g.to_scipy() @ x, want)
    assert np.array_equal(g.propagate(x, hops=0), x)
    assert g.propagate(x[:, :0]).shape == (len(g), 0)
    assert np.array_equal(g.propagate(g.degree()), g.to_scipy() @ g.degree().to_numpy())
    with pytest.raises(ValueError, match="not in the order of"):
        g.propagate(frame[::-1])


def test_a_feature_that_is_not_finite_reaches_only_the_neighbours():
    g = projected()
    x = np.ones((len(g), 4))
    x[0, 0], x[1, 1], x[2, 2] = np.nan, np.inf, 1e200
    np.testing.assert_allclose(g.propagate(x), g.to_scipy() @ x)


def test_values_of_other_nodes_are_not_taken_for_features():
    g = projected()
    first, last = g.subgraph(list(g)[:30]), g.subgraph(list(g)[-30:])
    with pytest.raises(ValueError, match="other nodes"):
        first.propagate(last.degree())
    degrees = first.copy().degree()
    np.testing.assert_array_equal(first.propagate(degrees), first.propagate(degrees.to_numpy()))


@pytest.mark.parametrize(
    ("ids", "as_index", "wrong"),
    [
        (
            [datetime.date(2020, 1, day) for day in (1, 2, 3)],
            pd.to_datetime,
            ["2020-01-02", "2020-01-01", "2020-01-03"],
        ),
        (["b", "c", "d"], pd.Index, ["a", "b", "c"]),
    ],
)
def test_an_index_that_puts_an_id_in_another_row_is_refused(ids, as_index, wrong):
    g = gg.connect({"m": {"a": ids, "g": [1, 1, 1]}}).project("m", "a", "g")
    assert g.propagate(pd.Series([1, 10, 100], as_index(ids))).tolist() == [110, 101, 11]
    with pytest.raises(ValueError, match="order of g.nodes"):
        g.propagate(pd.Series([1, 10, 100], as_index(wrong)))


def test_fastrp_warns_if_the_arcs_end_too_soon():
    db = gg.connect({"bought": {"customer": ["a", "a", "b"], "product": ["x", "y", "y"]}})
    rule = "Edges(C, P) :- bought(C, P)."
    with pytest.warns(gg.GraphGenWarning, match="all zeros.*directed=False"):
        db.extract(rule).fastrp()
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert db.extract(rule).fastrp(iteration_weights=[1]).any()
        assert db.extract(rule, directed=False).fastrp().any(axis=1).all()


def test_fastrp_adds_up_the_unit_rows_of_each_hop(case):
    g, a = case
    mean = inverse(a.sum(axis=1))[:, None] * a
    first, second, third = (g.fastrp(40, 3, iteration_weights=[0] * hop + [1]) for hop in range(3))
    np.testing.assert_allclose(g.fastrp(40, 3), second + third, atol=1e-12)
    assert not np.array_equal(first, g.fastrp(40, 4, iteration_weights=[1]))

    # In a graph of self-loops a hop changes nothing, which shows the random rows.
    loops = gg.connect({"n": {"a": range(len(a))}}).extract("Edges(A, A) :- n(A).", self_loops=True)
    rows = np.sign(loops.fastrp(40, 3, iteration_weights=[1]))
    assert np.mean(rows == 1) == pytest.approx(1 / 6, abs=0.03) == np.mean(rows == -1)
    for found in (first, second, third):
        rows = mean @ rows
        np.testing.assert_allclose(found, rows * inverse(np.linalg.norm(rows, axis=1))[:, None], atol=1e-10)


def assert_is_eigenmap(found, a, tolerance=1e-7):
    """The columns solve A y = λ D y for the largest λ, and are orthonormal under D and orthogonal to the constant."""
    degrees = a.sum(axis=1)
    kept = degrees > 0
    count = min(found.shape[1], kept.sum() - 1)
    assert not found[~kept].any()
    assert not found[:, count:].any()
    y, scaled = found[:, :count], degrees[:, None] * found[:, :count]
    values = linalg.eigvalsh(a[kept][:, kept], np.diag(degrees[kept]))[::-1][1 : count + 1]
    np.testing.assert_allclose(y.T @ scaled, np.eye(count), atol=1e-9)
    np.testing.assert_allclose(scaled.sum(axis=0), 0, atol=1e-8)
    np.testing.assert_allclose(a @ y, scaled * values, atol=tolerance * degrees.max() ** 0.5)
    assert (y.max(axis=0) > -0.999 * y.min(axis=0)).all()


def test_the_spectral_embedding_is_the_laplacian_eigenmap(case):
    g, a = case
    if g.is_directed():
        with pytest.raises(ValueError, match="undirected"):
            g.spectral_embedding()
        return
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "the graph has . components")
        assert_is_eigenmap(g.spectral_embedding(5, tol=1e-8), a)
    assert_is_eigenmap(g.spectral_embedding(14, regularization=2, tol=1e-8), a + 2 / len(a))


@pytest.mark.parametrize(
    "graph",
    [
        nx.path_graph(2),
        nx.path_graph(9),
        nx.complete_graph(80),
        nx.star_graph(70),
        nx.cycle_graph(200),
        nx.barbell_graph(60, 1),
        nx.complete_bipartite_graph(30, 40),
        nx.ring_of_cliques(50, 5),
        nx.windmill_graph(40, 4),
        nx.convert_node_labels_to_integers(nx.hypercube_graph(7)),
        nx.planted_partition_graph(3, 100, 0.9, 0.01, seed=1),
    ],
    ids=str,
)
def test_the_spectral_embedding_copes_with_repeated_and_distant_eigenvalues(graph):
    assert_is_eigenmap(linked(graph).spectral_embedding(tol=1e-8), nx.to_numpy_array(graph, nodelist=sorted(graph)))


def test_the_spectral_embedding_of_a_long_chain_is_cosines():
    n = 2000
    chain = linked(nx.path_graph(n))
    want = np.cos(np.pi * np.outer(np.arange(n), [1, 2, 3]) / (n - 1)) / np.sqrt(n - 1)
    np.testing.assert_allclose(chain.spectral_embedding(3), want, atol=1e-6)
    with pytest.raises(gg.ConvergenceError, match="max_iter"):
        chain.spectral_embedding(3, max_iter=20)


@pytest.mark.parametrize("dimensions", [2, 8])
def test_components_take_the_first_columns_with_a_warning(dimensions):
    graph = nx.disjoint_union_all([nx.path_graph(3), nx.cycle_graph(30), nx.complete_graph(9), nx.star_graph(4)])
    with pytest.warns(gg.GraphGenWarning, match="4 components"):
        found = linked(graph).spectral_embedding(dimensions, tol=1e-8)
    assert_is_eigenmap(found, nx.to_numpy_array(graph))


def test_an_edge_that_weighs_zero_does_not_join_components():
    g = linked(nx.barbell_graph(4, 0))
    g.add_edge(3, 4, weight=0)
    with pytest.warns(gg.GraphGenWarning, match="2 components.*weighs 0"):
        found = g.spectral_embedding(3, tol=1e-8)
    assert_is_eigenmap(found, nx.to_numpy_array(nx.disjoint_union(nx.complete_graph(4), nx.complete_graph(4))))


def assert_follows(counts, weights):
    """Each row of counts is drawn in proportion to that of weights, by a chi-squared test."""
    assert not counts[weights == 0].any()
    expected = counts.sum(axis=-1, keepdims=True) * weights * inverse(weights.sum(axis=-1, keepdims=True))
    common = expected >= 5
    statistic = ((counts - expected)[common] ** 2 / expected[common]).sum()
    assert common.sum() > 100
    assert stats.chi2.sf(statistic, common.sum()) > 1e-5


@pytest.mark.parametrize(("weight", "p", "q"), [(None, 1, 1), ("weight", 1, 1), (None, 4, 0.25), ("weight", 0.2, 3)])
def test_steps_have_the_chances_of_node2vec(case, weight, p, q):
    g, a = case
    n, has_arc = len(a), nx.to_numpy_array(g.to_networkx(), nodelist=list(g), weight=None) > 0
    a = a if weight else has_arc.astype(float)
    walks = g.random_walks(20, 250, p, q, weight, seed=1)
    assert np.array_equal(walks[:, 0], np.tile(np.arange(n), 250))
    assert np.array_equal(walks[:, 1:] < 0, np.append(a.sum(axis=1) == 0, True)[walks[:, :-1]])

    def count(steps):
        steps = steps[steps[:, -1] >= 0]
        shape = (n,) * steps.shape[1]
        return np.bincount(np.ravel_multi_index(steps.T, shape), minlength=np.prod(shape)).reshape(shape)

    assert_follows(count(walks[:, :2]), a)
    bias = np.where(np.eye(n, dtype=bool), 1 / p, np.where(has_arc, 1, 1 / q))
    assert_follows(count(np.lib.stride_tricks.sliding_window_view(walks, 3, 1).reshape(-1, 3)), bias[:, None] * a)


def test_walks_follow_the_seed_and_start_where_they_are_told():
    g = gg.connect({"m": {"a": list("abcde"), "g": [1] * 5}}).project("m", "a", "g")
    assert np.array_equal(g.random_walks(seed=3), g.random_walks(seed=3))
    assert not np.array_equal(g.random_walks(seed=3), g.random_walks(seed=4))
    assert g.random_walks(1, 2, nodes=["d", "b"]).tolist() == [[3], [1], [3], [1]]
    assert g.random_walks(nodes=[]).shape == (0, 80)


def test_a_sample_has_distinct_arcs_into_each_node_that_it_expands(case):
    g, _ = case
    has_arc = nx.to_numpy_array(g.to_networkx(), nodelist=list(g), weight=None) > 0
    fanouts = [3, 2, -1]
    n_id, edge_index = g.sample_neighbors([list(g)[9], list(g)[4]], fanouts, seed=2)
    assert n_id.dtype == edge_index.dtype == np.int64
    assert n_id[:2].tolist() == [9, 4]
    assert len(set(n_id)) == len(n_id)
    assert np.unique(edge_index, axis=1).shape == edge_index.shape
    assert has_arc[tuple(n_id[edge_index])].all()
    frontier, reached = {0, 1}, {0, 1}
    for fanout in fanouts:
        for place in frontier:
            degree = has_arc[:, n_id[place]].sum()
            assert (edge_index[1] == place).sum() == (degree if fanout < 0 else min(fanout, degree))
        frontier = set(edge_index[0, np.isin(edge_index[1], list(frontier))]) - reached
        reached |= frontier
    assert reached == set(range(len(n_id)))
    assert not frontier & set(edge_index[1])


def test_samples_are_drawn_by_weight(case):
    g, a = case
    counts, ids = np.zeros_like(a), list(g)
    for seed in range(120):
        _, (sources, targets) = g.sample_neighbors(ids, [1], seed, weight="weight")
        counts[targets, sources] += 1
    assert_follows(counts, a.T)


@pytest.mark.parametrize(
    "function",
    [nx.jaccard_coefficient, nx.adamic_adar_index, nx.resource_allocation_index, nx.preferential_attachment],
)
@pytest.mark.parametrize("name", ["plain", "loops", "edited", "range"])
def test_link_scores_are_those_of_networkx(name, function):
    g = GRAPHS[name]()
    expanded, pairs = g.to_networkx(), list(itertools.combinations(list(g)[:30], 2))
    want = [score for _, _, score in function(expanded, pairs)]
    assert [score for _, _, score in function(g, pairs)] == pytest.approx(want)
    assert {frozenset(found[:2]) for found in function(g)} == set(map(frozenset, nx.non_edges(expanded)))

    expanded.remove_edges_from(list(nx.selfloop_edges(expanded)))
    measure = function.__name__.removesuffix("_coefficient").removesuffix("_index")
    want = [score for _, _, score in function(expanded, pairs)]
    for form in (pairs, iter(pairs), np.array(pairs), pd.DataFrame(pairs)):
        assert g.link_scores(form, measure) == pytest.approx(want)


def test_recommendations_are_the_similar_nodes_that_are_not_neighbours(case):
    g, _ = case
    v = list(g)[3]
    neighbors = set(g.neighbors(v))
    for measure in ("jaccard", "adamic_adar"):
        want = [pair for pair in g.similar(v, len(g), measure=measure) if pair[0] not in neighbors]
        assert g.recommend(v, 4, measure=measure) == want[:4]


@pytest.mark.parametrize("representation", ["auto", "cdup", "cover", "exp", "dedup1"])
def test_ties_go_by_id_and_not_by_rounding(representation):
    rows = {"a": [0, 0, 1, 2, 3, 4, 4, 5], "p": [0, 1, 1, 0, 0, 0, 1, 0]}
    g = gg.connect({"m": rows}).project("m", "a", "p").convert(representation)
    assert [v for v, _ in g.similar(5, 2, measure="adamic_adar")] == [0, 4]

    g = projected().convert(representation)
    for measure in ("adamic_adar", "resource_allocation", "cosine"):
        for v in list(g)[:10]:
            found = g.similar(v, len(g), measure=measure)
            assert found == sorted(found, key=lambda pair: (-round(pair[1], 11), pair[0]))


def test_weights_and_values_that_differ_by_rounding_go_by_id():
    table = {"a": [0, 0, 0], "b": [1, 2, 3], "w": [0.3, 0.1 + 0.2, 0.3 + 1e-12]}
    g = gg.connect({"e": table}).extract("Edges(A, B, weight = W) :- e(A, B, W).")
    for k in (2, 3):
        assert [v for v, _ in g.similar(0, k, measure="weight")] == [3, 1, 2][:k]
        assert [v for v, _ in g.in_degree(weight="weight").top(k)] == [3, 1, 2][:k]


def test_a_graph_without_nodes_gives_empty_arrays():
    g = projected().subgraph([])
    assert g.propagate(np.empty((0, 5)), normalize="mean").shape == g.fastrp(5).shape == (0, 5)
    assert g.spectral_embedding(5).shape == g.random_walks(5).shape == (0, 5)
    assert [part.shape for part in g.sample_neighbors([], [2])] == [(0,), (2, 0)]
    assert g.link_scores([]).shape == (0,)


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (lambda g: g.propagate(np.ones((3, 2))), ValueError, "a row for each"),
        (lambda g: g.propagate(["x"] * len(g)), TypeError, "real numbers"),
        (lambda g: g.propagate([None] * len(g)), TypeError, "real numbers"),
        (lambda g: g.propagate(dict.fromkeys(g, 1)), TypeError, "not of type dict"),
        (lambda g: g.propagate(np.ones(len(g)), hops=-1), ValueError, "hops must be at least 0"),
        (lambda g: g.propagate(np.ones(len(g)), normalize="sum"), ValueError, "'mean', 'symmetric' or None"),
        (lambda g: g.fastrp(0), ValueError, "dimensions"),
        (lambda g: g.fastrp(iteration_weights=[]), ValueError, "iteration_weights"),
        (lambda g: g.fastrp(10**12), gg.MemoryLimitError, "columns"),
        (lambda g: g.spectral_embedding(regularization=-1), ValueError, "regularization"),
        (lambda g: g.random_walks(0), ValueError, "length"),
        (lambda g: g.random_walks(p=0), ValueError, "p must be above 0"),
        (lambda g: g.random_walks(q=np.inf), ValueError, "p and q must be between"),
        (lambda g: g.random_walks(10**15), gg.MemoryLimitError, "columns"),
        (lambda g: g.sample_neighbors([1, 1], [2]), ValueError, "twice"),
        (lambda g: g.sample_neighbors([1], 2), TypeError, "a number for each hop"),
        (lambda g: g.sample_neighbors([1], [-2]), ValueError, "-1 for all"),
        (lambda g: g.sample_neighbors(np.ones(len(g), bool), [2]), TypeError, "list of ids"),
        (lambda g: g.sample_neighbors([-5], [2]), gg.NodeNotFound, "-5"),
        (lambda g: g.link_scores((1, 2)), TypeError, "pairs of ids"),
        (lambda g: g.link_scores(np.ones((2, 5), int)), ValueError, "2 columns"),
        (lambda g: g.link_scores([(1, "x")]), gg.NodeNotFound, "x"),
        (lambda g: g.link_scores([(1, 2)], "katz"), ValueError, "resource_allocation"),
        (lambda g: g.recommend(1, measure="weight"), ValueError, "never recommended"),
    ],
)
def test_a_bad_argument_is_named(call, error, message):
    with pytest.raises(error, match=message):
        call(projected())
