"""Who hears a warning, and how often."""

import inspect
import threading

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import graphgenpy as gg
from graphgenpy._algorithms import algorithm_names
from graphgenpy._drawing.overview import Overview
from graphgenpy._errors import intercept_warnings

TEAMS = {"plays": {"who": [1, 2, 3, 3, 4], "team": [7, 7, 7, 8, 8]}}
ARGUMENTS = {"source": 1, "u": 1, "v": 4, "communities": [{1, 2}, {3, 4}], "labels": [{1, 2}, {3, 4}]}
ARGUMENTS |= {"nodes": [1, 2], "pairs": [(1, 2)], "features": [1, 2, 3, 4], "fanouts": [2]}


def weight_parameter(method):
    return next((name for name in inspect.signature(method).parameters if name in ("weight", "distance")), None)


@pytest.fixture(scope="module")
def g():
    return gg.connect(TEAMS).project("plays", "who", "team", weight="count")


@pytest.mark.parametrize(
    "name", [n for n in (*algorithm_names(), "to_scipy", "as_operator") if weight_parameter(getattr(gg.Graph, n))]
)
def test_a_misspelt_weight_warns_once_at_the_callers_line(g, name):
    method = getattr(g, name)
    required = [p.name for p in inspect.signature(method).parameters.values() if p.default is p.empty]
    options = {weight_parameter(method): "wieght"} | (
        {"measure": "weight"} if name in ("similar", "link_scores") else {}
    )
    with pytest.warns(gg.GraphGenWarning, match="wieght") as caught:
        method(*(ARGUMENTS[parameter] for parameter in required), **options)
    assert [warning.filename for warning in caught] == [__file__]


def test_an_operator_does_not_warn_again_at_each_product(g):
    with pytest.warns(gg.GraphGenWarning):
        operator = g.as_operator("wieght")
    assert (operator @ np.ones(4)).tolist() == [2, 2, 3, 1]


def test_networkx_takes_a_missing_weight_as_1_in_silence(g):
    assert nx.pagerank(g, weight="cost") == pytest.approx(dict(g.pagerank(weight=None)), abs=1e-5)
    assert nx.dijkstra_path_length(g, 1, 4, weight="cost") == 2
    with pytest.warns(gg.GraphGenWarning):
        g.pagerank(weight="cost")


def test_a_drawing_does_not_ask_for_a_weight_that_is_spelled_otherwise():
    with pytest.warns(gg.GraphGenWarning, match="Weight"):
        g = gg.connect(TEAMS).extract("Edges(A, B, Weight = count(T)) :- plays(A, T), plays(B, T).")
    assert Overview(g).weight is None
    pytest.importorskip("ipysigma")
    assert len(g.draw().data["edges"]) == 4


def test_one_thread_does_not_silence_another(g):
    thread = threading.Thread(target=g.degree, kwargs={"weight": "cost"})
    with pytest.warns(gg.GraphGenWarning, match="cost"), intercept_warnings():
        thread.start()
        thread.join()


def test_a_plan_holds_the_warnings_that_extraction_gives():
    db = gg.connect({"post": {"id": [1, 2, 3], "tags": ["<b>; x", "x; y; <b>", "y"]}})
    query = "Edges(A, B) :- post(A, T), post(B, T)."
    plan = db.explain(query)
    with pytest.warns(gg.GraphGenWarning) as caught:
        db.extract(query)
    assert plan.warnings == tuple(str(warning.message) for warning in caught)
    assert str(plan).count("Warning:") == plan._repr_html_().count("Warning:") == 1
    assert "&lt;b&gt;; x" in plan._repr_html_()


@pytest.mark.parametrize(("dtype", "limit", "kept"), [(np.float64, 2**53, "DOUBLE"), (np.float32, 2**24, "FLOAT")])
def test_floats_that_may_have_been_rounded_do_not_pass_for_integers(dtype, limit, kept):
    values = {"exact": limit - 1, "rounded": limit + 1, "negative": -limit - 1}
    frame = pd.DataFrame({name: np.array([value, 1, np.nan], dtype) for name, value in values.items()})
    assert gg.connect({"t": frame}).tables["t"].types == ("BIGINT", kept, kept)


def test_keys_that_a_missing_value_has_rounded_warn():
    frame = pd.DataFrame({"who": [1, 2, 3], "tweet": [2**60 + 1, 2**60 + 2, None]})
    with pytest.warns(gg.GraphGenWarning, match="tweet .* too large to be exact"):
        gg.connect({"like": frame}).project("like", "who", "tweet")
