"""What a node is called, where its name shows, and setting whole properties."""

import datetime as dt
import pickle

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import graphgenpy as gg
from graphgenpy._native.names import name_columns


def path(*ids):
    return gg.connect({"link": {"a": ids[:-1], "b": ids[1:]}}).extract("Edges(A, B) :- link(A, B).", directed=False)


@pytest.mark.parametrize(
    ("table", "columns", "expected"),
    [
        ("", "Composer NAME", "NAME"),
        ("film", "description title director_name", "title"),
        ("customers", "contact_name contact_title company_name", "company_name"),
        ("Employee", "LastName FirstName Title", "FirstName LastName"),
        ("People", "nameGiven nameLast nameFirst", "nameFirst nameLast"),
        ("", "name surname", "name surname"),
        ("", "full_name first_name last_name", "full_name"),
        ("staff", "username first_name last_name", "first_name last_name"),
        ("categories", "parent_name category_name", "category_name"),
        ("books", "author_name book_title", "author_name"),
        ("users", "username display_name", "display_name"),
        ("users", "email username", "username"),
        ("customer", "c_last_name c_first_name", "c_first_name c_last_name"),
        ("", "customerName contactLastName contactFirstName", "customerName"),
        ("part", "p_name p_brand", "p_name"),
        ("orders", "ship_name ship_city", ""),
        ("", "genre city", ""),
    ],
)
def test_the_columns_that_name_a_row(table, columns, expected):
    assert name_columns(columns.split(), table) == tuple(expected.split())


def test_results_show_names_and_keep_them_when_pickled():
    g = path(1, 2, 3)
    g.nodes.set(FirstName=["Ann", "<Bo>", None], LastName=["Lee", "\x1b[2JMay", None])
    for degrees in (g.degree(), pickle.loads(pickle.dumps(pickle.loads(pickle.dumps(g.degree()))))):
        assert degrees.top(3) == [(2, 2), (1, 1), (3, 1)]
        assert degrees.top(3, names=True) == [("<Bo> \x1b[2JMay", 2), ("Ann Lee", 1), (3, 1)]
        assert "&lt;Bo&gt;" in degrees._repr_html_()
        assert repr(degrees).splitlines() == [
            "degree of 3 nodes",
            "id  name          degree",
            "2   <Bo>  [2JMay       2",
            "1   Ann Lee            1",
            "3                      1",
        ]


def test_a_lesser_property_names_only_the_nodes_of_another_table():
    g = path(1, 2, 3)
    g.nodes.set(title={1: "Dawn"}, composer_name={1: "Ann", 2: "Bo"}, name={3: "Cy"}, label=[0, 0, 1])
    assert [g.nodes.name(v) for v in g] == ["Dawn", 2, "Cy"]


def test_each_type_of_node_has_its_own_name():
    db = gg.connect({"a": {"id": [1], "n": ["Ann"], "job": ["Dr"]}, "f": {"id": [1], "t": ["Dawn"]}})
    g = db.extract("Nodes:Actor(A, name = N, title = T) :- a(A, N, T). Nodes:Film(F, title = T) :- f(F, T).")
    assert [g.nodes.name(v) for v in g] == ["Ann", "Dawn"]


def test_a_name_is_the_label_in_gexf(tmp_path):
    g = path(1, 2, 3)
    g.nodes.set(title=['"Dawn" & <Dusk>', '"Dawn" & <Dusk>', " "], degree=g.degree())
    g.write(tmp_path / "g.gexf")
    read = nx.read_gexf(tmp_path / "g.gexf")
    assert dict(read.nodes(data="label")) == {"1": '"Dawn" & <Dusk>', "2": '"Dawn" & <Dusk>', "3": "3"}
    assert dict(read.nodes(data="degree")) == {"1": 1, "2": 2, "3": 1}


@pytest.mark.parametrize(
    ("given", "expected"),
    [
        ({"c": 1.5, "a": 2, "stranger": 3}, [2, None, 1.5]),
        (np.array([3, 2, 1], np.uint8), [3, 2, 1]),
        (np.array([True, False, True]), [True, False, True]),
        (np.array(["2020-01-02"] * 3, "datetime64[D]"), [dt.date(2020, 1, 2)] * 3),
        (iter("xyz"), ["x", "y", "z"]),
        (pd.Series([7, None], index=["c", "a"], dtype="Int64"), [None, None, 7]),
        ([{"c"}, {"a", "b"}], [1, 1, 0]),
        ({}, [None] * 3),
        (None, [None] * 3),
    ],
)
def test_set_replaces_a_whole_property(given, expected):
    g = path("a", "b", "c")
    g.nodes["b"]["x"] = "old"
    g.nodes.set(x=given)
    assert [value for _, value in g.nodes(data="x")] == expected


def test_set_matches_a_result_by_id_after_the_nodes_have_changed():
    g = path(1, 2, 3, 4)
    degrees, before = g.degree(), g.copy()
    g.remove_node(1)
    g.add_node(0)
    g.nodes.set(live=degrees, pickled=pickle.loads(pickle.dumps(degrees)))
    assert dict(g.nodes(data="live")) == dict(g.nodes(data="pickled")) == {0: None, 2: 2, 3: 2, 4: 1}
    assert dict(before.nodes[2]) == {}


@pytest.mark.parametrize(
    ("given", "error", "message"),
    [
        ([1, 2], ValueError, "x has 2 values, but the graph has 3 nodes"),
        ([], ValueError, "x has 0 values"),
        (5, TypeError, "one value for each node"),
        (np.zeros((3, 2)), TypeError, "one value for each node"),
        ({1: [1, 2]}, TypeError, "single value"),
        ({1: object()}, TypeError, "x: cannot use"),
        ({"1": 5}, gg.NodeNotFound, "ids look like 1"),
        ([{1, 2}, {2}], ValueError, "two of the sets"),
    ],
)
def test_set_changes_nothing_if_one_property_is_wrong(given, error, message):
    g = path(1, 2, 3)
    with pytest.raises(error, match=message):
        g.nodes.set(fine=[1, 2, 3], x=given)
    assert dict(g.nodes[1]) == {}


def test_a_result_for_some_of_the_nodes_has_their_names():
    g = path(1, 2, 3, 4)
    g.nodes.set(name=["Ann", "Bo", "Cy", "Di"])
    g.remove_edge(2, 3)
    assert g.bfs(4).top(names=True) == [("Cy", 1), ("Di", 0)]
