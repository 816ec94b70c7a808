"""The shape of the package: what it takes to add an algorithm, and what import-linter cannot check."""

import graphlib
import os
import shutil
import subprocess
import sys
from pathlib import Path

import grimp
import networkx as nx

import _graphgenpy_networkx
import graphgenpy as gg
from graphgenpy._algorithms import algorithm_names
from graphgenpy._networkx.adapters import find_adapters

METHOD = '''
    def laplacian_centrality(self) -> NodeValues[float]:
        """Stand in for a new algorithm."""
        return self._values("degree", "laplacian", direction="in", weight=None)
'''
ADAPTER = """

def laplacian_centrality(G: Any, *options: Any, **named_options: Any) -> Scores:
    view = View(G)
    return view.to_dict(view.graph.laplacian_centrality())
"""


def test_a_method_and_an_adapter_are_all_that_a_new_algorithm_needs(tmp_path):
    installed, copy = Path(gg.__file__).parent, tmp_path / "graphgenpy"
    shutil.copytree(installed, copy, ignore=shutil.ignore_patterns("_lib"))
    (copy / "_lib").symlink_to(installed / "_lib")
    shutil.copy(_graphgenpy_networkx.__file__, tmp_path)
    for module, addition in (("_algorithms/centrality.py", METHOD), ("_networkx/adapters/centrality.py", ADAPTER)):
        with (copy / module).open("a") as file:
            file.write(addition)
    gg.connect({"link": {"a": [1], "b": [2]}}).extract("Edges(A, B) :- link(A, B).").save(tmp_path / "g.ggraph")

    def python(*arguments):
        settings = os.environ | {"PYTHONPATH": str(tmp_path)}
        return subprocess.check_output([sys.executable, *arguments], cwd=tmp_path, env=settings, text=True)

    assert "laplacian_centrality" in python("-m", "graphgenpy", "run", "--help")
    assert python("-m", "graphgenpy", "run", "laplacian_centrality", "g.ggraph") == "id,laplacian\n1,0\n2,1\n"
    code = """if True:
        import graphgenpy as gg, networkx as nx
        print("graphgenpy" in nx.laplacian_centrality.backends, nx.laplacian_centrality(gg.load("g.ggraph")))
    """
    assert python("-c", code) == "True {1: 0, 2: 1}\n"


def test_the_command_offers_algorithms_and_no_other_methods():
    names = algorithm_names()
    assert {"degree", "connected_components", "bfs", "triangles", "louvain", "similar"} <= set(names)
    assert not {"number_of_edges", "run", "save", "close"} & set(names)
    assert len(set(names)) == len(names)


def test_networkx_is_told_of_exactly_the_adapters():
    listed = _graphgenpy_networkx.info()["functions"]
    assert sorted(listed) == sorted(find_adapters())
    assert set(listed) <= set(nx.utils.backends._registered_algorithms)


def test_importing_networkx_does_not_import_graphgenpy():
    code = "import sys, networkx; print(*(name for name in sys.modules if 'graphgenpy' in name))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).split() == ["_graphgenpy_networkx"]


def test_no_modules_import_one_another_in_a_circle():
    """import-linter compares siblings, so it misses a module that imports from its own package's __init__."""
    graph = grimp.build_graph("graphgenpy", cache_dir=None)
    imports = {module: graph.find_modules_directly_imported_by(module) for module in graph.modules}
    order = list(graphlib.TopologicalSorter(imports).static_order())  # a circle raises an error that names it
    assert order.index("graphgenpy._native.bridge") < order.index("graphgenpy._graph")
