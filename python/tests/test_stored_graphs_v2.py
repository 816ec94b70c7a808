"""What format version 2 added to snapshots.

The files in fixtures/v2 were written by that version, and must open in every later release. Never write them again.
"""

import pickle
from pathlib import Path

import pytest

import graphgenpy as gg

FIXTURES = Path(__file__).parent / "fixtures" / "v2"
SHARED = "m(A, G, X, S), m(B, G, Y, T)"


def tables():
    rows = [(u, g) for u in range(70) for g in range(40) if (u * u + 3 * u * g + g * g * g) % 7 < 3]
    lone = [(70 + u, 40 + u // 3) for u in range(7)]
    nodes, groups = zip(*rows, *lone, strict=True)
    values = [(u + 2 * g) % 5 for u, g in zip(nodes, groups, strict=True)]
    times = [(37 * u + 11 * g * g) % 500 for u, g in zip(nodes, groups, strict=True)]
    return gg.connect({"m": {"node": nodes, "club": groups, "value": values, "at": times}})


def edited(g):
    g.remove_edge(*next(g.edges()))
    g.remove_node(5)
    g.add_edge(3, 100, weight=2)
    return g


def rule(head="", condition="", **options):
    return lambda: tables().extract(f"Edges(A, B{head}) :- {SHARED}{condition}.", **options)


def condensed_backbone():
    rows = [(60 * g + u, g) for g in range(4) for u in range(62)] + [(1000 + u, 4 + u) for u in range(100)]
    nodes, groups = zip(*rows, strict=True)
    return gg.connect({"m": {"node": nodes, "club": groups}}).project("m", "node", "club").backbone("fixedrow")


def wide_groups():
    """Its fixture was written with no room for bitmaps, so that a cover this small has recipes."""
    nodes, groups = zip(*((u, bit) for u in range(2048) for bit in range(11) if u >> bit & 1), strict=True)
    return gg.connect({"m": {"node": nodes, "club": groups}}).project("m", "node", "club", representation="cover")


SAMPLES = {
    "heavy": rule(representation="cover"),
    "heavy_directed": rule(condition=", X > 0, Y < 4", representation="cover"),
    "overlap": rule(", weight = overlap(G)"),
    "association": rule(", weight = association(G)"),
    "dot": lambda: edited(rule(", weight = sum(all X * Y)")()),
    "valued_cosine": rule(", weight = valued_cosine(X, Y, G)"),
    "near": lambda: edited(rule(", weight = count(G)", ", abs(S - T) <= 40")()),
    "later": rule(", weight = count(*)", ", S < T, T <= S + 60"),
    "overlapping": rule(condition=", S <= T + 9 * Y, T <= S + 9 * X", representation="cdup"),
    "backbone": condensed_backbone,
}


def assert_same(found, g):
    assert (found.is_directed(), found.query) == (g.is_directed(), g.query)
    assert list(found.edges(data="weight")) == list(g.edges(data="weight"))
    for weight in ("weight", None):
        assert dict(found.pagerank(weight=weight)) == pytest.approx(dict(g.pagerank(weight=weight)), abs=1e-12)


@pytest.mark.parametrize("name", SAMPLES)
def test_snapshots_of_version_2(name):
    g = SAMPLES[name]()
    assert_same(gg.load(FIXTURES / f"{name}.ggraph"), g)
    assert_same(pickle.loads(pickle.dumps(g)), g)


def test_a_cover_with_recipes():
    found = gg.load(FIXTURES / "recipes.ggraph")
    assert dict(found.degree()) == {u: 2048 - 2 ** (11 - u.bit_count()) - 1 for u in range(1, 2048)}
    assert dict(found.pagerank()) == pytest.approx(dict(wide_groups().pagerank()), abs=1e-12)


def test_p_values_and_the_groups_of_a_projection_are_kept():
    for found, g in (
        (gg.load(FIXTURES / "backbone.ggraph"), condensed_backbone()),
        (gg.load(FIXTURES / "heavy.ggraph").backbone(), SAMPLES["heavy"]().backbone()),
    ):
        want = {(u, v): p for u, v, p in g.edges(data="p_value")}
        assert want
        assert {(u, v): p for u, v, p in found.edges(data="p_value")} == pytest.approx(want)


def test_the_names_of_groups_are_kept():
    found = gg.load(FIXTURES / "groups.ggraph")
    assert found.describe(found.connected_components())["groups"].tolist() == [["Dawn", "Dusk"], [9]]
