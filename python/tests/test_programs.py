"""Plugins in Go, C and Rust, and vertex programs in Python, against the built-in algorithms and NetworkX."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import networkx as nx
import numpy as np
import pytest

import graphgenpy as gg
from graphgenpy._cli import main

REPRESENTATIONS = ["auto", "cdup", "exp", "bitmap", "dedup1", "dedup2", "cover"]
SHARED_CLUB = "Nodes(A) :- person(A). Edges(A, B{}) :- member(A, C), member(B, C)."
FOLLOWS = "Nodes(A) :- person(A). Edges(A, B{}) :- member(A, C), star(B, C)."


@pytest.fixture(scope="module")
def db():
    rng = np.random.default_rng(5)
    member, star = ({"person": rng.integers(300, size=n), "club": rng.integers(70, size=n)} for n in (500, 120))
    return gg.connect({"person": {"id": range(300)}, "member": member, "star": star})


@pytest.fixture(params=REPRESENTATIONS)
def graphs(request, db):
    """Undirected without weights first; then with weights, edited, and directed."""
    queries = [rules.format(weight) for rules in (SHARED_CLUB, FOLLOWS) for weight in ("", ", weight = count(C)")]
    if request.param == "dedup2":
        queries = queries[:2]
    found = [db.extract(query, representation=request.param, postpone="all") for query in queries]
    edited = found[0].copy()
    edited.remove_edge(*next(edited.edges()))
    edited.remove_node(7)
    edited.add_edge(3, 1000)
    return [*found, edited]


def close_to(values):
    return pytest.approx(dict(values), abs=1e-9)


def build(folder, language, source=None, path=None):
    """Make a plugin as a user does: `plugin new`, and then the command in its README."""
    folder /= "plugin"
    assert main(["plugin", "new", str(folder), "--language", language]) == 0
    if source:
        (folder / "main.go").write_text(source)
    command = next(line for line in (folder / "README.md").read_text().splitlines() if line.startswith("    "))
    subprocess.run(command, shell=True, cwd=folder, check=True, env=os.environ | {"PATH": path or os.environ["PATH"]})
    return gg.Plugin(min(folder.rglob("plugin.wasm"), key=lambda file: len(file.parts)))


@pytest.fixture(scope="module")
def random_walk(tmp_path_factory):
    if not (shutil.which("clang") and shutil.which("wasm-ld")):
        pytest.skip("the C example needs clang and lld")
    return build(tmp_path_factory.mktemp("c"), "c")


@pytest.fixture(scope="module")
def k_core(tmp_path_factory):
    for folder in os.get_exec_path():
        if rustc := shutil.which("rustc", path=folder):
            root = subprocess.run([rustc, "--print", "sysroot"], capture_output=True, text=True).stdout.strip()
            if Path(root, "lib/rustlib/wasm32-unknown-unknown").exists():
                return build(tmp_path_factory.mktemp("rust"), "rust", path=f"{folder}{os.pathsep}{os.environ['PATH']}")
    return pytest.skip("the Rust example needs the target wasm32-unknown-unknown")


def test_pagerank_in_go_equals_the_built_in(graphs):
    for g in graphs:
        result = g.run(gg.Plugin("pagerank"), params={"alpha": 0.7, "tol": 1e-12})
        assert list(result) == ["pagerank"]
        assert dict(result["pagerank"]) == close_to(g.pagerank(0.7, tol=1e-12))
        walked = g.run(gg.Plugin("pagerank"), params={"walk": True, "max_iter": 5, "tol": 0})
        assert dict(walked["pagerank"]) == close_to(g.pagerank(weight=None, max_iter=5, tol=0))


def test_label_propagation_in_go_equals_the_built_in(graphs):
    for g in graphs:
        rows, ids = g.run(gg.Plugin("label_propagation"), params={"max_iter": 4})["community"], list(g)
        expected = g.label_propagation(synchronous=True, relabel=False, max_iter=4, weight=None)
        assert {node: ids[row] for node, row in rows.items()} == dict(expected)


def test_k_core_in_rust_equals_the_built_in(graphs, k_core):
    for g in graphs:
        if g.is_directed():
            with pytest.raises(gg.PluginError, match="k-core needs an undirected graph"):
                g.run(k_core)
        else:
            result = g.run(k_core)
            assert result["core_number"] == g.core_number()
            assert result["degeneracy"] == max(g.core_number().values())


def test_a_random_walk_in_c_tends_to_personalized_pagerank(graphs, random_walk):
    g, (source, _) = graphs[0], graphs[0].degree().top(1)[0]
    params = {"source": source, "steps": 200_000}
    visits = g.run(random_walk, params=params)["visits"]
    assert np.abs(visits.to_numpy() - g.pagerank(personalization={source: 1}).to_numpy()).sum() < 0.05
    assert visits == g.convert("exp").run(random_walk, params=params)["visits"]
    with pytest.raises(gg.PluginError, match="source must name a node"):
        g.run(random_walk)
    with pytest.raises(gg.NodeNotFound):
        g.run(random_walk, params={"source": -5})


def test_the_go_starter_builds_outside_the_checkout(db, tmp_path):
    g = db.extract(SHARED_CLUB.format(""))
    assert dict(g.run(build(tmp_path, "go"), params={"tol": 1e-12})["pagerank"]) == close_to(g.pagerank(tol=1e-12))


PROBE = """
package main

import (
	"fmt"
	"os"
	"time"

	gg "plugin.local/graphgen"
)

var kept [][]byte

//go:wasmexport graphgen_run
func run() {
	switch task, _ := gg.ParamText("task"); task {
	case "panic":
		panic("the plugin's own words")
	case "hoard":
		for {
			kept = append(kept, make([]byte, 1<<20))
		}
	case "look":
		file, _ := gg.ParamText("file")
		_, read := os.ReadFile(file)
		_, list := os.ReadDir("/")
		time.Sleep(time.Hour)
		write := os.WriteFile(file, nil, 0o600)
		fmt.Println(read != nil, list != nil, write != nil, len(os.Environ()), time.Now().Year())
	case "graph":
		u, v := uint32(gg.ParamNode("u")), uint32(gg.ParamNode("v"))
		name, _ := gg.NodeText("name", u)
		_, named := gg.NodeText("name", v)
		targets, weights := new(gg.Walker).WeightedNeighbors(u, gg.Sorted)
		fmt.Println(name, named, gg.NodeProperty("age", u), targets, weights, gg.ExistsEdge(u, v), gg.ExistsEdge(u, u))
		gg.OutputScalar("weight", gg.EdgeProperty("weight", u, v))
		gg.OutputColumn("strength", gg.Degrees(true), true)
	}
}

func main() {}
"""


@pytest.fixture(scope="module")
def probe(tmp_path_factory):
    g = gg.connect({"m": {"a": list("abcab"), "c": [1, 1, 1, 2, 2]}}).project("m", "a", "c", weight="count")
    g.add_node("a", name="Jörn", age=41)
    plugin = build(tmp_path_factory.mktemp("probe"), "go", PROBE)
    return lambda **params: g.run(plugin, params=params, memory_limit="64MB")


def test_a_whole_graph_plugin_reads_weights_and_properties(probe):
    result = probe(task="graph", u="a", v="b")
    assert result.output == "Jörn false 41 [1 2] [2 1] true false\n"
    assert (result["weight"], dict(result["strength"])) == (2, {"a": 3, "b": 3, "c": 2})


def test_a_plugin_has_no_files_environment_or_real_clock(probe, tmp_path):
    (file := tmp_path / "notes.txt").write_text("mine")
    assert probe(task="look", file=str(file)).output == "true true true 0 2022\n"
    assert file.read_text() == "mine"


@pytest.mark.parametrize(("task", "cause"), [("panic", "panic: the plugin's own words"), ("hoard", "memory limit")])
def test_a_go_plugin_that_fails_gives_its_reason(probe, task, cause):
    with pytest.raises(gg.PluginError, match=cause):
        probe(task=task)
    assert probe(task="graph", u="a", v="c")["weight"] == 1


class Distances(gg.VertexProgram):
    columns, gather, weighted = ("distance",), "min", True

    def compute(self, step):
        distance = step.values["distance"]
        if step.number == 0:
            distance[:] = np.inf
            distance[step.row(step.params["source"])] = 0
        else:
            np.minimum(distance, step.gathered, out=distance)
            step.halted[:] = True


def test_a_python_program_finds_shortest_paths_by_being_woken(graphs):
    for g in graphs:
        source = g.out_degree().top(1)[0][0]
        found = g.run(Distances, params={"source": source})["distance"]
        expected = nx.single_source_dijkstra_path_length(g.to_networkx(), source)
        assert {node: d for node, d in found.items() if d < np.inf} == expected


def test_a_python_program_walks_and_aggregates(graphs):
    class Degrees(gg.VertexProgram):
        columns, aggregators = ("_unseen", "degree", "share"), {"most": "max"}

        def compute(self, step):
            if step.number == 0:
                step.values["degree"] = [len(step.neighbors(row, incoming=True)) for row in range(len(step.graph))]
            else:
                step.values["share"] = step.values["degree"] / step.aggregated["most"]
            step.aggregate("most", step.values["degree"])

    for g in graphs:
        result, degrees = g.run(Degrees, max_supersteps=2), g.in_degree().to_numpy()
        assert (result.supersteps, set(result), result["most"]) == (2, {"most", "degree", "share"}, degrees.max())
        assert result["share"].to_numpy() == pytest.approx(degrees / degrees.max())


@pytest.mark.parametrize(
    ("members", "error", "cause"),
    [
        ({"compute": lambda self, step: 1 / 0}, ZeroDivisionError, "division"),
        ({"compute": lambda self, step: sys.exit("bye")}, SystemExit, "bye"),
        ({"compute": lambda self, step: step.values.update(value=[1, 2])}, gg.PluginError, "one number per node"),
        ({"compute": lambda self, step: step.neighbors(300)}, IndexError, "range"),
        ({"compute": lambda self, step: None}, gg.PluginError, "time limit of 0.2 s"),
        ({"gather": "mean"}, ValueError, "'sum', 'min' or 'max'"),
        ({"columns": "rank"}, ValueError, "a list of different names"),
        ({}, NotImplementedError, "needs a compute"),
    ],
)
def test_a_faulty_python_program_is_explained(db, members, error, cause):
    g = db.extract(SHARED_CLUB.format(""))
    with pytest.raises(error, match=cause):
        g.run(type("Faulty", (gg.VertexProgram,), members), timeout=0.2 if "time limit" in cause else 60)
    assert len(g.pagerank()) == 300


def test_programs_run_on_an_empty_graph(db):
    g = db.extract(SHARED_CLUB.format("")).subgraph([])
    assert len(g.run(gg.Plugin("pagerank"))["pagerank"]) == len(g.run(Distances)["distance"]) == 0
