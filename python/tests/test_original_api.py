"""Scripts written for the original graphgenpy."""

import json
import sqlite3
from contextlib import closing
from pathlib import Path

import networkx as nx
import pytest

from graphgenpy import GraphGenerator, utils  # noqa: F401 (the original examples import it)

SCRIPT = """
CREATE TABLE Author (id int, name text); INSERT INTO Author VALUES (10, 'a'), (20, 'b'), (30, 'c');
CREATE TABLE AuthorPub (aid int, pid int); INSERT INTO AuthorPub VALUES (10, 1), (20, 1), (30, 2);
"""
QUERY = "Nodes(ID, Name) :- Author(ID, Name). Edges(ID1, ID2) :- AuthorPub(ID1, PubID), AuthorPub(ID2, PubID)."


def check(generator):
    assert generator.generateGraph(QUERY, "out", GraphGenerator.GML) == "out.gml"
    graph = nx.read_gml("out.gml", "id")
    assert (list(graph.nodes(data="Name")), list(graph.edges)) == ([(10, "a"), (20, "b"), (30, "c")], [(10, 20)])


@pytest.fixture(autouse=True)
def in_scratch(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_both_orders_of_arguments(new_postgres, capsys):
    port, name = new_postgres(SCRIPT).rpartition(":")[2].split("/")
    check(GraphGenerator(name, "127.0.0.1", port, "postgres", "it's \\ s3cret"))
    early = GraphGenerator("127.0.0.1", int(port), name, "postgres", "s3cret")
    check(early)
    early.displayConfig()
    printed = capsys.readouterr().out
    assert name in printed
    assert "s3cret" not in printed


def test_a_file_name_alone_is_sqlite():
    with closing(sqlite3.connect("dblp")) as db:
        db.executescript(SCRIPT)
    generator = GraphGenerator(dbname="dblp")
    check(generator)
    written = generator.generateGraph(extractionQuery=QUERY, filename="g", serialization_format=GraphGenerator.GRAPHML)
    assert nx.read_graphml(written).number_of_edges() == 1


def test_the_variants_of_the_formats_get_their_formats_extensions():
    with closing(sqlite3.connect("dblp")) as db:
        db.executescript(SCRIPT)
    generator = GraphGenerator("dblp")
    assert generator.generateGraph(QUERY, "g", GraphGenerator.GML_POSITIONS) == "g.gml"
    assert list(nx.read_gml("g.gml", "id").edges) == [(0, 1)]
    assert generator.generateGraph(QUERY, "g", GraphGenerator.GRAPHSON_LINES) == "g.json"
    vertices = [json.loads(line) for line in Path("g.json").read_text().splitlines()]
    assert [vertex["id"]["@value"] for vertex in vertices] == [10, 20, 30]
