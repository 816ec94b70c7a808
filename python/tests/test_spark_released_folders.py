"""Parquet folders in each version of the format, which must open in every later release.

They are in fixtures/v1/spark and fixtures/v2/spark. Never write them again. Each holds the graph of one of QUERIES, or
of SECOND_QUERY, over TABLES. Those in SHIPPED were extracted on one machine and sent to Spark, and Spark extracted the
others.
"""

import datetime as dt

import pytest
from spark_session import assert_same, assert_same_edges, plain, require_spark
from stored_graphs import FIXTURES

import graphgenpy as gg

require_spark()

import graphgenpy.spark as ggs  # noqa: E402

TABLES = {
    "person": {
        "id": ["Ann", "Bo", "Cy", "Di", "Ed", "Jörn"],
        "born": [dt.date(2000, 1, day) for day in range(1, 7)],
        "height": [1.5, 1.75, None, 2.0, 1.25, 1.0],
    },
    "member": {"person": ["Ann", "Bo", "Cy", "Di", "Bo", "Cy", "Di", "Ed"], "club": [1, 1, 1, 1, 2, 2, 2, 2]},
    "likes": {"person": ["Ann", "Ed", "Ed"], "club": [1, 1, 2]},
    "club": {"id": [1, 2], "league": [9, 9]},
    "link": {"a": ["Ann", "Ed", "Ed"], "b": ["Bo", "Ann", "Ed"], "km": [0.5, 4.0, 2.5]},
}
_PEOPLE = "Nodes(P, Born, Height) :- person(P, Born, Height)."
_LINKS = "Edges(A, B, km = K) :- link(A, B, K)."
QUERIES = {
    "weights": f"{_PEOPLE} Edges(A, B, n = count(C), weight = newman(C)) :- member(A, C), member(B, C).",
    "directed_weights": "Edges(A, B, weight = count(C)) :- member(A, C), likes(B, C).",
    "layers": "Edges(A, B) :- member(A, C), club(C, L), club(D, L), member(B, D).",
    "typed": "Edges(A:Member, B:Fan) :- member(A, C), club(C, L), club(D, L), likes(B, D). " + _LINKS,
    "exp": f"{_PEOPLE} {_LINKS}",
    "dedup1": f"Edges(A, B) :- member(A, C), member(B, C). {_LINKS}",
    "bitmap": "Edges(A, B, weight = count(C)) :- member(A, C), member(B, C).",
    "covered": f"Edges(A, B) :- member(A, C), member(B, C). {_LINKS}",  # a group repeats the link from Ann to Bo
}
SHIPPED = {"exp": "exp", "dedup1": "dedup1", "bitmap": "bitmap", "covered": "bitmap"}  # each with its representation
# Under combine="sum" each rule is a part of the weight, and between them the parts have every column of version 2.
SECOND_QUERY = """
    Tall(P, C, H) :- member(P, C), person(P, _, H).
    Born(P, C, D) :- member(P, C), person(P, D).
    Edges(A, B, weight = valued_cosine(X, Y, C)) :- Tall(A, C, X), Tall(B, C, Y).
    Edges(A, B, weight = newman(C)) :- member(A, C), likes(B, C).
    Edges(A, B, weight = count(C)) :- Born(A, C, S), Born(B, C, T), abs(S - T) <= 1.
"""


def local_graph(name):
    """Extract on one machine the graph that the folder of this name holds."""
    representation = SHIPPED.get(name, "cdup")
    options = {"self_loops": name in ("typed", "exp"), "postpone": "all", "preprocess": False}
    return gg.connect(TABLES).extract(QUERIES[name], representation=representation, **options)


@pytest.mark.parametrize("name", QUERIES)
def test_a_folder_holds_its_whole_graph(spark, name):
    g, local = ggs.read_parquet(spark, FIXTURES / "spark" / name), local_graph(name)
    assert (g.representation, g.query) == (SHIPPED.get(name, "cdup"), QUERIES[name])
    names = g.nodes.columns[1:]
    nodes = {
        plain(node): {name: value for name, value in zip(names, rest, strict=True) if value is not None}
        for node, *rest in g.nodes.collect()
    }
    assert nodes == dict(local.nodes(data=True))
    assert_same_edges(g, local)
    assert_same(g.in_degree(), local.in_degree())  # only a sum reads the bitmaps and the marks on covered arcs


def test_a_folder_of_version_2_holds_each_part_of_a_weight(spark):
    g = ggs.read_parquet(spark, FIXTURES.parent / "v2" / "spark" / "weights")
    assert (g.representation, g.query) == ("cdup", SECOND_QUERY)
    assert_same_edges(g, gg.connect(TABLES).extract(SECOND_QUERY, combine="sum"))
