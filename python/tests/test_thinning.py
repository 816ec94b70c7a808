"""`filter_edges`, `top_k` and `backbone`, against dense products, SciPy's distributions and the `bicm` package."""

import math
import pickle
from fractions import Fraction

import numpy as np
import pytest
from interrupts import interrupt
from scipy import stats
from stored_graphs import FIXTURES, sample

import graphgenpy as gg

KNOWN = np.array([[1, 0, 1, 1], [0, 1, 0, 0], [1, 0, 0, 1]])


def random_table(seed, nodes=40, groups=60):
    """Return a 0/1 table with uneven sums, some groups of one and of two, and no empty row or column."""
    rng = np.random.default_rng(seed)
    table = rng.random((nodes, groups)) < np.outer(rng.uniform(0.1, 1, nodes), rng.uniform(0, 0.9, groups) ** 2)
    table[:4, :12] = True
    table = table[table.any(axis=1)]
    return table[:, table.any(axis=0)].astype(int)


def connect(table):
    nodes, groups = np.nonzero(table)
    return gg.connect({"member": {"node": nodes, "grp": groups}})


def project(table, **options):
    return connect(table).project("member", "node", "grp", **options)


def listed(**weights_by_target):
    """Return the directed graph of arcs from "hub" with the given weights."""
    g = gg.connect({"link": {"a": ["hub"], "b": ["hub"]}}).extract("Edges(A, B) :- link(A, B).")
    for target, weight in weights_by_target.items():
        g.add_edge("hub", target, weight=weight)
    return g


def values(g, name="p_value"):
    return {(u, v): value for u, v, value in g.edges(data=name)}


def sharing_pairs(table):
    shared = np.triu(table @ table.T, 1)
    return {(int(u), int(v)): int(shared[u, v]) for u, v in zip(*np.nonzero(shared), strict=True)}


def fixedrow(table):
    sizes = table.sum(axis=1)
    pairs = sharing_pairs(table)
    first, second = np.array(list(pairs)).T
    tails = stats.hypergeom.sf(np.array(list(pairs.values())) - 1, table.shape[1], sizes[first], sizes[second])
    return dict(zip(pairs, tails, strict=True))


def disparity(table):
    weights = table @ table.T
    np.fill_diagonal(weights, 0)
    at_source = (1 - weights / weights.sum(axis=1, keepdims=True)) ** ((weights > 0).sum(axis=1, keepdims=True) - 1)
    return {(u, v): min(at_source[u, v], at_source[v, u]) for u, v in sharing_pairs(table)}


def tail_of_trials(chances, count):
    """SciPy's own `poisson_binom.sf` subtracts from 1, which loses small tails."""
    probabilities = np.ones(1)
    for chance in chances:
        probabilities = np.convolve(probabilities, [1 - chance, chance])
    return probabilities[count:].sum()


def sdsm(table, chances=None):
    if chances is None:
        x, y = np.ones(table.shape[0]), np.ones(table.shape[1])
        for _ in range(2000):
            x = table.sum(axis=1) / (y / (1 + np.outer(x, y))).sum(axis=1)
            y = table.sum(axis=0) / (x / (1 + np.outer(y, x))).sum(axis=1)
        chances = np.outer(x, y) / (1 + np.outer(x, y))
    return {(u, v): tail_of_trials(chances[u] * chances[v], w) for (u, v), w in sharing_pairs(table).items()}


def below(p_values, alpha, correction=None):
    p = np.array(list(p_values.values()))
    corrected = p * len(p) if correction == "bonferroni" else p.copy()
    if correction == "holm":
        order = np.argsort(p)
        corrected[order] = np.maximum.accumulate(p[order] * np.arange(len(p), 0, -1))
    elif correction == "bh":
        corrected = stats.false_discovery_control(np.minimum(p, 1))
    return {pair: raw for pair, raw, judged in zip(p_values, p, corrected, strict=True) if judged < alpha}


may_keep_nothing = pytest.mark.filterwarnings("ignore:the backbone keeps no edge")


def test_the_known_values():
    g = project(KNOWN, weight="count")
    assert g.backbone("fixedrow", 1).get_edge_data(0, 2) == {"weight": 2, "p_value": 0.5}
    assert values(g.backbone("sdsm", 1, tail="normal"))[0, 2] == pytest.approx(0.549, abs=5e-4)
    with pytest.warns(gg.GraphGenWarning, match="keeps no edge.* Raise alpha"):
        assert values(g.backbone("fixedrow", 0.5)) == {}
    with pytest.warns(gg.GraphGenWarning, match="keeps no edge.* Leave out the correction"):
        g.backbone(correction="bh")


@pytest.mark.parametrize("oracle", [fixedrow, sdsm, disparity])
@may_keep_nothing
def test_backbones_keep_the_edges_below_alpha_after_each_correction(oracle):
    table = random_table(1)
    table[:2] = np.arange(table.shape[1]) < 30  # two nodes that are far too alike
    table = table[:, table.any(axis=0)]
    g, shared, p_values = project(table, weight="count"), sharing_pairs(table), oracle(table)
    for correction in (None, "bonferroni", "holm", "bh"):
        for alpha in (0.05, 0.951):
            kept, expected = g.backbone(oracle.__name__, alpha, correction), below(p_values, alpha, correction)
            assert values(kept) == pytest.approx(expected, rel=1e-8, abs=0)
            assert values(kept, "weight") == {pair: shared[pair] for pair in expected}
            assert list(kept.nodes) == list(g.nodes)
    assert values(g.backbone(oracle.__name__, 0.951))


def test_the_fit_is_that_of_the_bicm_package(monkeypatch):
    monkeypatch.setenv("NUMBA_DISABLE_JIT", "1")  # compiling would take far longer than the fit
    bicm = pytest.importorskip("bicm")
    table = random_table(2, 25, 30)
    table[0], table[:, 0] = 1, 1
    model = bicm.BipartiteGraph(biadjacency=table)
    model.solve_tool(method="newton", tol=1e-12, eps=1e-14, print_error=False)
    expected = below(sdsm(table, model.get_bicm_matrix()), 0.9)
    assert values(project(table).backbone(alpha=0.9)) == pytest.approx(expected, rel=1e-5)
    assert expected


@pytest.mark.parametrize("oracle", [fixedrow, sdsm])
def test_p_values_are_accurate_far_into_the_tail(oracle):
    table = np.kron(np.eye(8, dtype=int), np.ones((2, 50), int))
    expected = oracle(table)
    assert max(expected.values()) < 1e-28
    assert values(project(table).backbone(oracle.__name__)) == pytest.approx(expected, rel=1e-9, abs=0)


def test_a_share_of_nearly_everything_keeps_its_digits():
    assert values(listed(a=1e20, b=1.0, c=1.0).backbone("disparity")) == {("hub", "a"): pytest.approx(4e-40, abs=0)}


@may_keep_nothing
def test_sums_that_leave_no_choice_make_nothing_significant():
    for table in (np.ones((4, 5), int), np.tri(30, dtype=int), np.eye(3, dtype=int)):
        assert project(table).backbone(alpha=1).number_of_edges() == 0


@pytest.mark.parametrize("weight", [None, "count", "cosine"])
@pytest.mark.parametrize(
    "options",
    [{}, {"preprocess": False}, {"self_loops": True}]
    + [{"representation": name} for name in ("cdup", "exp", "bitmap", "dedup1", "dedup2", "cover")],
    ids=str,
)
def test_the_groups_survive_preprocessing_conversion_and_storing(weight, options):
    table = random_table(3)
    assert {1, 2} <= set(table.sum(axis=0))
    g = project(table, weight=weight, **options)
    g.pagerank()
    expected = pytest.approx(below(fixedrow(table), 0.21, "bh"))
    assert values(g.backbone("fixedrow", 0.21, "bh")) == expected
    assert values(pickle.loads(pickle.dumps(g)).backbone("fixedrow", 0.21, "bh")) == expected


@pytest.mark.parametrize("weight", [None, "jaccard"])
def test_a_model_is_about_the_nodes_that_the_graph_has(weight):
    table = random_table(4)
    rest = table[:20, table[:20].any(axis=0)]
    assert rest.shape[1] < table.shape[1]
    g = project(table, weight=weight)
    by_rule = connect(table).extract(f"Nodes(A) :- member(A, _), A < 20. {g.query}")
    by_removal = g.copy()
    for node in range(20, len(table)):
        by_removal.remove_node(node)
    by_removal.add_node(-1)
    for oracle in (fixedrow, sdsm):
        expected = pytest.approx(below(oracle(rest), 0.31))
        for smaller in (g.subgraph(range(20)), by_rule, by_removal):
            assert values(smaller.backbone(oracle.__name__, 0.31)) == expected


@pytest.mark.parametrize("weight", [None, "count"])
def test_removed_edges_are_not_tested_and_added_ones_share_nothing(weight):
    table = random_table(5)
    g, p_values = project(table, weight=weight), fixedrow(table)
    for pair in list(p_values)[::2]:
        g.remove_edge(*pair)
        del p_values[pair]
    g.add_edge(0, 1000, weight=99)
    expected = below(p_values, 0.51, "bonferroni")
    assert values(pickle.loads(pickle.dumps(g)).backbone("fixedrow", 0.51, "bonferroni")) == pytest.approx(expected)
    assert expected


def test_a_directed_projection_keeps_both_arcs_of_the_same_edges():
    table = random_table(6)
    edges = values(project(table).backbone("fixedrow", 0.3, "holm"))
    arcs = values(project(table, directed=True).backbone("fixedrow", 0.3, "holm"))
    assert arcs == edges | {(v, u): p for (u, v), p in edges.items()}
    assert edges


@pytest.mark.parametrize("weight", [None, "count"])
def test_a_backbone_of_nearly_every_edge_stays_condensed(weight, tmp_path):
    rng = np.random.default_rng(7)
    table = (rng.random((700, 60)) < rng.choice([0.015, 0.2], (700, 1), p=[0.97, 0.03])).astype(int)
    kept = project(table, weight=weight).backbone("fixedrow", 0.151)
    expected = below(fixedrow(table), 0.151)
    assert 0 < kept.stats().stored_edges < len(expected) < len(sharing_pairs(table))
    kept.save(tmp_path / "kept.ggraph")
    for g in (kept, gg.load(tmp_path / "kept.ggraph"), kept.convert("exp")):
        assert values(g) == pytest.approx(expected)
        assert values(g, "weight") == {pair: w for pair, w in sharing_pairs(table).items() if pair in expected}
    plain = kept.to_networkx()
    assert dict(kept.degree(weight="weight")) == dict(plain.degree(weight="weight"))
    assert kept.as_operator() @ np.ones(len(kept)) == pytest.approx(kept.to_scipy().sum(axis=1))
    strong = kept.filter_edges(max_weight=0.011, weight="p_value")
    assert values(strong) == pytest.approx(below(expected, 0.011))


def test_a_snapshot_of_the_first_release_has_its_groups():
    released, fresh = gg.load(FIXTURES / "dedup1.ggraph"), sample("cdup")
    assert values(released.backbone("fixedrow", 0.6)) == values(fresh.backbone("fixedrow", 0.6)) != {}
    assert values(released.top_k(2), "weight") == values(fresh.top_k(2), "weight")


@may_keep_nothing
def test_a_model_that_needs_groups_says_so_on_a_graph_without():
    table = random_table(8)
    g = project(table, weight="count")
    for without in (listed(a=1), project(table, min_weight=2), g.top_k(3), g.filter_edges(2), g.backbone()):
        for model in ("sdsm", "fixedrow"):
            with pytest.raises(ValueError, match='needs the groups .* use model="disparity"'):
                without.backbone(model)
    two_sided = connect(table).extract("Edges(A, B, weight = count(G)) :- member(A, G), member(B, G), A < 9, B > 3.")
    with pytest.raises(ValueError, match="same conditions for both ends"):
        two_sided.backbone()


EXACT_ORDER = {  # of a weight, from the shared groups' sizes and the two nodes' numbers of groups
    "count": lambda shared, a, b: len(shared),
    "newman": lambda shared, a, b: sum(Fraction(1, size - 1) for size in shared),
    "jaccard": lambda shared, a, b: Fraction(len(shared), a + b - len(shared)),
    "cosine": lambda shared, a, b: Fraction(len(shared) ** 2, a * b),
    "association": lambda shared, a, b: Fraction(len(shared), a * b),
    "overlap": lambda shared, a, b: Fraction(len(shared), min(a, b)),
}


@pytest.mark.parametrize("weight", EXACT_ORDER)
def test_top_k_breaks_ties_by_id_and_not_by_rounding(weight):
    table = random_table(9, 60, 30)
    own, sizes = table.sum(axis=1).tolist(), table.sum(axis=0)
    ranked = [[] for _ in table]
    for u, v in sharing_pairs(table):
        order = EXACT_ORDER[weight](sizes[table[u] & table[v] == 1].tolist(), own[u], own[v])
        ranked[u].append((-order, v))
        ranked[v].append((-order, u))
    computed, stored = project(table, weight=weight), project(table, weight=weight, min_weight=0)
    weights = values(computed, "weight")
    for k in range(1, 25):
        expected = {(u, v): weights[min(u, v), max(u, v)] for u, row in enumerate(ranked) for _, v in sorted(row)[:k]}
        assert values(computed.top_k(k), "weight") == values(stored.top_k(k), "weight") == expected
        mutual = computed.top_k(k, mutual=True)
        assert set(mutual.edges()) == {(u, v) for u, v in expected if u < v and (v, u) in expected}
        assert not mutual.is_directed()


@pytest.mark.parametrize("weight", ["dot", "cosine"])
def test_top_k_of_valued_memberships_is_that_of_the_dense_product(weight):
    table = random_table(10)
    stars = table * np.random.default_rng(10).normal(size=table.shape)
    nodes, groups = np.nonzero(table)
    db = gg.connect({"rating": {"film": nodes, "user": groups, "stars": stars[nodes, groups]}})
    if weight == "cosine":
        stars /= np.linalg.norm(stars, axis=1, keepdims=True)
    product = np.where((table @ table.T > 0) & ~np.eye(len(table), dtype=bool), stars @ stars.T, -np.inf)
    best = {(u, v): row[v] for u, row in enumerate(product) for v in np.argsort(-row)[:5] if row[v] > -np.inf}
    g = db.project("rating", "film", "user", value="stars", weight=weight)
    assert values(g.top_k(5), "weight") == pytest.approx(best)


def test_thinning_works_on_links_in_time():
    rng = np.random.default_rng(11)
    shares = {"who": rng.integers(30, size=600), "link": rng.integers(8, size=600), "at": rng.integers(200, size=600)}
    g = gg.connect({"share": shares}).project("share", "who", "link", time="at", within=10, weight="count")
    weights = values(g, "weight")
    assert values(g.filter_edges(3), "weight") == {pair: w for pair, w in weights.items() if w >= 3}
    heaviest = {u: min(g.neighbors(u), key=lambda v: (-weights[min(u, v), max(u, v)], v)) for u in g}
    assert dict(g.top_k(1).edges()) == heaviest
    with pytest.raises(ValueError, match="needs the groups"):
        g.backbone()


def test_nodes_and_kept_edges_keep_their_properties():
    db = gg.connect({"member": {"node": [1, 2, 3, 1, 2], "grp": [1, 1, 1, 2, 2]}, "person": {"id": [1, 2, 3, 4]}})
    g = db.extract("""
        Nodes(A, twice = A * 2) :- person(A).
        Edges(A, B, shared = count(G), alike = jaccard(G)) :- member(A, G), member(B, G).
    """)
    g.add_edge(1, 2, note="old friends")
    for kept in (
        g.filter_edges(2, weight="shared"),
        g.filter_edges(0.9, 1, "alike"),
        g.top_k(1, "alike", mutual=True),
        g.backbone("disparity", 0.4, weight="shared"),
    ):
        assert list(kept.nodes(data=True)) == list(g.nodes(data=True))
        ((u, v, properties),) = kept.edges(data=True)
        assert (u, v) == (1, 2)
        assert properties.items() >= {"shared": 2, "alike": 1.0, "note": "old friends"}.items()
        assert kept.why(1, 2) == [1, 2]
        kept.add_edge(3, 4)
    assert not g.has_edge(3, 4)


def test_integers_too_large_for_a_float_are_compared_exactly():
    g = listed(a=2**60, b=2**60 + 2, c=2**60 + 1)
    assert list(g.top_k(1).edges()) == [("hub", "b")]
    assert list(g.filter_edges(2**60 + 1, 2**60 + 1).edges()) == [("hub", "c")]


def test_odd_weights():
    g = listed(a=-math.inf, b=math.inf, c=None, d=0.5)
    assert [list(g.top_k(k).neighbors("hub")) for k in range(6)] == [list("bcda"[:k]) for k in range(4)] + [
        list("abcd")
    ] * 2
    with pytest.raises(ValueError, match='from "hub" to "a" weighs -Inf.*filter_edges'):
        g.backbone("disparity")
    with pytest.raises(ValueError, match="add up to infinity"):
        g.filter_edges(0).backbone("disparity")
    g.add_edge("hub", "e", weight=math.nan)
    assert list(g.filter_edges(0, 1).neighbors("hub")) == ["c", "d"]
    with pytest.raises(ValueError, match="weighs NaN"):
        g.top_k()


def test_an_empty_graph_stays_empty():
    g = project(KNOWN, weight="cosine").subgraph([])
    thinned = [g.filter_edges(1), g.top_k(), g.top_k(mutual=True)]
    thinned += [g.backbone(model, correction="bh") for model in ("sdsm", "fixedrow", "disparity")]
    assert [(len(kept), list(kept.edges(data=True))) for kept in thinned] == [(0, [])] * 6


@may_keep_nothing
def test_thinning_by_a_weight_that_the_graph_lacks_warns():
    g = project(KNOWN)
    for thin in (g.top_k, lambda **given: g.filter_edges(2, **given), lambda **given: g.backbone("disparity", **given)):
        with pytest.warns(gg.GraphGenWarning, match="every edge weighs 1 and .* pass weight=None"):
            thin()
        with pytest.warns(gg.GraphGenWarning, match='no edge property "wieght"'):
            thin(weight="wieght")
        thin(weight=None)


@pytest.mark.parametrize(
    ("method", "arguments", "error", "message"),
    [
        ("top_k", {"k": -1}, ValueError, "must not be negative"),
        ("top_k", {"k": 2.5}, TypeError, "k must be an integer"),
        ("filter_edges", {"min_weight": "2"}, TypeError, "min_weight must be a number"),
        ("filter_edges", {"max_weight": math.nan}, ValueError, "max_weight must be a number"),
        ("filter_edges", {"min_weight": 3, "max_weight": 2}, ValueError, "min_weight is 3, which is more than max_"),
        ("backbone", {"model": "fdsm"}, ValueError, "model must be one of 'sdsm', 'fixedrow', 'disparity'"),
        ("backbone", {"alpha": 0}, ValueError, "alpha must be above 0"),
        ("backbone", {"alpha": 5}, ValueError, "at most 1"),
        ("backbone", {"correction": "fdr"}, ValueError, "correction must be one of None, 'bonferroni'"),
        ("backbone", {"model": "fixedrow", "tail": "normal"}, ValueError, 'only for the model "sdsm"'),
        ("backbone", {"weight": "other"}, ValueError, "reads no weight"),
    ],
)
def test_a_wrong_argument_is_explained(method, arguments, error, message):
    with pytest.raises(error, match=message):
        getattr(project(KNOWN, weight="count"), method)(**arguments)


@pytest.fixture(scope="module")
def crowd():
    """Return a graph with five billion edges, in which every node is in the same two groups."""
    return project(np.ones((100_000, 2), bool), weight="count")


@may_keep_nothing
def test_memory_follows_what_is_kept(crowd):
    g = crowd.subgraph(range(3000))
    g.memory_limit = "30MB"
    assert g.top_k(2).number_of_edges() == 6000
    assert g.filter_edges(3).number_of_edges() == 0
    for model in ("sdsm", "disparity"):
        assert g.backbone(model, 0.4, "holm").number_of_edges() == 0
    with pytest.raises(gg.MemoryLimitError):
        g.filter_edges(2)


def test_ctrl_c_stops_thinning(crowd):
    interrupt(crowd.top_k)
    interrupt(crowd.backbone)
    interrupt(crowd.backbone, "disparity")
