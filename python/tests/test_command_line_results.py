"""The command line reaches every result: `For` queries, names, algorithms, tables, and errors in its own terms."""

import csv
import json
import re
import shlex
import sqlite3
import warnings
from contextlib import closing
from io import StringIO
from pathlib import Path

import networkx as nx
import numpy as np
import pytest

import graphgenpy as gg
from graphgenpy._cli import algorithms, main

FILMS = """
    CREATE TABLE actor (id int PRIMARY KEY, first_name text, last_name text);
    CREATE TABLE film (id int PRIMARY KEY, title text, year int, studio text);
    CREATE TABLE role (actor int REFERENCES actor, film int REFERENCES film);
    INSERT INTO actor VALUES (1, 'Ann', 'Ash'), (2, 'Bo', 'Birch'), (3, 'Cy', 'Cole'),
        (4, '=Di', 'Dell'), (5, 'Ed', 'Elm');
    INSERT INTO film VALUES (7, 'Dawn', 2001, '../up'), (8, 'Noon', 2001, 'Lux'), (9, 'Dusk', 2002, 'lux');
    INSERT INTO role VALUES (1, 7), (2, 7), (3, 7), (3, 8), (4, 8), (4, 9), (5, 9);
"""
COSTARS = "project films.sqlite role --node actor --via film --nodes actor --weight count"
BY_YEAR = "'For film(year: Y). Edges(A, B) :- role(A, F), role(B, F), film(id: F, year: Y).'"
PYTHON = re.compile(r"\w\(\)|\bgg?\.\w|\b(None|True|False|Errno|dict|pathlib|extract_each|positional|keyword)\b")


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    """Runs a line of the shell beside films.sqlite and g.ggraph, and returns its standard output and error."""
    monkeypatch.chdir(tmp_path)
    with closing(sqlite3.connect("films.sqlite")) as connection:
        connection.executescript(FILMS)

    def run(line, status=0):
        with warnings.catch_warnings():
            warnings.simplefilter("always", gg.GraphGenWarning)
            found = main(shlex.split(line))
        said = capsys.readouterr()
        assert found == status, said.err
        return said

    run(f"{COSTARS} -o g.ggraph")
    return run


def rows(text):
    return list(csv.reader(text.splitlines()))


def select(sql):
    with closing(sqlite3.connect("films.sqlite")) as connection:
        return connection.execute(sql).fetchall()


def test_a_for_query_has_an_output_for_each_graph(run):
    said = run(f"extract films.sqlite {BY_YEAR} -o y.ggraph").err
    assert said == "wrote 4 nodes to y-2001.ggraph\nwrote 2 nodes to y-2002.ggraph\n"
    assert list(gg.load("y-2002.ggraph").edges()) == [(4, 5)]
    described = run(f"extract films.sqlite {BY_YEAR} -o {{Y}}.gml.gz --into films.sqlite pairs --describe").out
    assert list(nx.read_gml("2002.gml.gz").edges) == [("4", "5")]
    assert select("SELECT * FROM pairs_2002") == [(4, 5)]
    assert rows(described)[0] == ["Y", "community", "size", "members", "groups"]
    assert rows(described)[-1] == ["2002", "0", "2", "4; 5", "Dusk"]
    assert "variables of For are Y" in run(f"extract films.sqlite {BY_YEAR} -o {{Year}}.gml", status=1).err
    assert "no rows" in run(f"extract films.sqlite {BY_YEAR.replace('Y).', 'Y), Y < 0.', 1)} -o none.gml").err


def test_keys_make_names_that_differ_and_stay_in_their_folder(run):
    Path("out").mkdir()
    query = "For film(year: Y, studio: S). Edges(A, B) :- role(A, F), role(B, F), film(id: F, year: Y, studio: S)."
    run(f"extract films.sqlite '{query}' -o out/{{S}}.gml")
    assert {path.name for path in Path("out").iterdir()} == {"%2E.%2Fup.gml", "Lux.gml", "lux~2.gml"}
    assert "wrote 2 nodes to 2002-lux.gml" in run(f"extract films.sqlite '{query}' -o {{}}.gml").err


def test_a_suggestion_can_be_piped_into_extract(run, monkeypatch):
    monkeypatch.setattr("sys.stdin", StringIO(run("suggest films.sqlite --limit 1").out))
    run("extract films.sqlite - -o best.ggraph")
    assert gg.load("best.ggraph").number_of_edges() == gg.connect("films.sqlite").suggest()[0].estimated_edges


def test_names_stand_beside_ids_only_if_asked_for(run):
    assert run("run degree g.ggraph --top 1").out == "id,degree\n3,3\n"
    assert (
        run("run degree g.ggraph --top 1 --properties").out
        == "id,name,first_name,last_name,degree\n3,Cy Cole,Cy,Cole,3\n"
    )
    assert rows(run("run bfs g.ggraph -p source=5 --properties name").out)[-2:] == [
        ["4", "'=Di Dell", "1"],
        ["5", "Ed Elm", "0"],
    ]
    assert run("run shortest_path g.ggraph -p u=1 -p v=3 --properties last_name").out == "id,last_name\n1,Ash\n3,Cole\n"
    assert rows(run("run bridges g.ggraph --properties last_name").out)[:2] == [
        ["source", "source_last_name", "target", "target_last_name"],
        ["3", "Cole", "4", "Dell"],
    ]
    run("project films.sqlite role --node film --via actor --nodes film -o films.ggraph")
    assert rows(run("run degree films.ggraph --properties").out)[0] == ["id", "title", "year", "studio", "degree"]


def test_results_reach_gephi_a_file_and_a_table(run):
    run("run connected_components g.ggraph -o g.ggraph")
    run("run degree g.ggraph -o g.gexf")
    node = nx.read_gexf("g.gexf").nodes["3"]
    assert (node["label"], node["degree"], node["component"]) == ("Cy Cole", 3, 0)
    run("run degree g.ggraph -o degrees.tsv --top 1")
    assert Path("degrees.tsv").read_text() == "id\tdegree\n3\t3\n"
    run("run degree g.ggraph --into films.sqlite scores")
    assert select("SELECT * FROM scores ORDER BY id") == list(gg.load("g.ggraph").degree().items())
    assert "pass --replace" in run("run degree g.ggraph --into films.sqlite scores", status=1).err
    run("run similar g.ggraph -p v=5 --properties name --into films.sqlite scores --replace")
    assert select("SELECT id, name, score FROM scores") == [(3, "Cy Cole", 1 / 3)]
    run("run k_core g.ggraph -p k=2 --into films.sqlite core")
    assert select("SELECT source, target FROM core") == [(1, 2), (1, 3), (2, 3)]


def test_describe_says_what_each_community_is(run):
    described = run(f"{COSTARS} --describe").out
    assert rows(described)[1][:2] + rows(described)[1][3:] == ["0", "3", "Dawn"]
    assert "Ann Ash" in rows(described)[1][2]
    assert run("run describe g.ggraph -p labels=louvain").out == described


def test_many_values_come_from_a_list_a_file_a_property_or_an_algorithm(run):
    g = gg.load("g.ggraph")
    Path("labels.csv").write_text(run("run louvain g.ggraph --properties").out, "utf-16")
    run("run louvain g.ggraph -o g.ggraph")
    for labels in ("louvain", "@labels.csv", "community", "'[[1, 2, 3], [4, 5]]'"):
        assert json.loads(run(f"run modularity g.ggraph -p labels={labels}").out) == {
            "modularity": g.modularity(g.louvain())
        }
    for nodes in ("1,2", "[1,2]"):
        assert [row[0] for row in rows(run(f"run closeness_centrality g.ggraph -p nodes={nodes}").out)] == [
            "id",
            "1",
            "2",
        ]
    ranks = rows(run("""run pagerank g.ggraph -p 'personalization={"5": 1}' -p weight=null""").out)[1:]
    assert [float(rank) for _, rank in ranks] == list(g.pagerank(personalization={5: 1}, weight=None).values())


def test_arrays_are_printed_with_ids_and_can_be_read_again(run):
    g = gg.load("g.ggraph")
    Path("x.csv").write_text(run("run fastrp g.ggraph -p dimensions=3").out)
    run("run fastrp g.ggraph -p dimensions=3 -o x.npy")
    for features in ("@x.csv", "@x.npy"):
        printed = np.array(rows(run(f"run propagate g.ggraph -p features={features}").out)[1:], float)
        assert np.array_equal(printed, np.c_[list(g), g.propagate(g.fastrp(3))])
    walks = rows(run("run random_walks g.ggraph -p length=4").out)[1:]
    assert np.array_equal(np.array(walks, int), g.random_walks(4) + 1)
    assert run("run sample_neighbors g.ggraph -p nodes=5 -p fanouts=1").out == "source,target\n4,5\n"
    Path("pairs.csv").write_text("1,4\n1,5\n")
    scores = run("run link_scores g.ggraph -p pairs=@pairs.csv -p measure=common_neighbors").out
    assert scores == "source,target,score\n1,4,1.0\n1,5,0.0\n"
    assert rows(run("run hits g.ggraph").out)[0] == ["id", *(values.name for values in g.hits())]


def test_an_id_is_written_as_it_is_printed(run):
    rules = "Nodes:Actor(A) :- actor(id: A). Nodes:Film(F) :- film(id: F). Edges(A:Actor, F:Film) :- role(A, F)."
    run(f"extract films.sqlite '{rules}' -o typed.ggraph")
    assert run("run bfs typed.ggraph -p source=Actor:1").out == "id,distance\nActor:1,0\nFilm:7,1\n"


@pytest.mark.parametrize("method", algorithms.METHODS)
def test_every_method_runs(run, method):
    needed = {
        "labels": "louvain",
        "nodes": "1,2",
        "pairs": "[[1,4]]",
        "fanouts": "2,2",
        "features": "[1,2,3,4,5]",
        "name": "last_name",
    }
    parameters = algorithms.parameters_of(method)
    flags = [f"-p {name}={needed.get(name, 1)}" for name, p in parameters.items() if p.default is p.empty]
    flags += ["-p dimensions=2"] * ("dimensions" in parameters)
    line = f"run {method} g.ggraph {' '.join(flags)}"
    if algorithms.returns_graph(method):
        assert "-o FILE" in run(line, status=1).err
        run(f"{line} -o out.ggraph")
        assert set() < set(gg.load("out.ggraph")) <= {1, 2, 3, 4, 5}
    elif not (out := run(f"{line} --properties name").out).startswith("{"):
        assert re.search("Ash|Cole|Dell", out)
        assert len({len(row) for row in rows(out)}) == 1
    else:
        assert isinstance(json.loads(out)[method], (int, float))


SHARED = "'Edges(A, B) :- role(A, F), role(B, F).'"
ROLES = "project films.sqlite role --node actor --via film -o x.gml"


@pytest.mark.parametrize(
    ("line", "advice"),
    [
        ("run bfs g.ggraph", "bfs needs source; add -p source=ID"),
        ("run shortest_path g.ggraph -p u=1", "add -p v=ID"),
        ("run pagerank g.ggraph -p alfa=1", "pagerank has no argument alfa. Did you mean alpha?"),
        ("run triangles g.ggraph -p k=1", "It takes none"),
        ("run pagerank g.ggraph -p alpha=high", '-p alpha must be a number, not "high"'),
        ("run pagerank g.ggraph -p max_iter=null", "-p max_iter must be a whole number, not null"),
        ("run pagerank g.ggraph -p max_iter=1", "-p tol=0"),
        ("run pagerank g.ggraph -p personalization=3", "@FILE"),
        ("run label_propagation g.ggraph -p relabel=false", "-p relabel=false needs -p synchronous=true"),
        ("run bfs g.ggraph -p 'source=a time=1'", 'node "a time=1" is not in the graph'),
        ("run fastrp g.ggraph -p iteration_weights=1,x", '-p iteration_weights must be a number, not "x"'),
        ("run propagate g.ggraph -p features=last_name", "node 1 lacks some"),
        ("run modularity g.ggraph -p labels=@no.csv", "no.csv: No such file"),
        ("run degree g.ggraph --properties age", "they have first_name, last_name"),
        ("run degree g.ggraph -o no/x.csv", "no/x.csv: No such file"),
        ("run degree g.ggraph --memory-limit lots", "--memory-limit must be"),
        ("run degree g.ggraph --memory-limit 10", "raise --memory-limit"),
        ("run degree g.ggraph --into ragged.csv t", "use -o FILE"),
        ("run degree g.ggraph --into films.sqlite actor --replace", "choose another name"),
        ("run degree films.sqlite", "graphgenpy extract"),
        ("run diameter g.ggraph -o x.csv", "single value"),
        ("extract films.sqlite missing.dl -o x.gml", "missing.dl: No such file"),
        ("extract films.sqlite missing.txt -o x.gml", "No file has that name"),
        ("extract films.sqlite 'Edges(A, B) :- role(A, B), A > $n.' -o x.gml", "-p n=VALUE"),
        ("extract films.sqlite 'Edges(A, B) :- role(A, B), A > $n.' -p n=null -o x.gml", "$n is null"),
        (f"extract films.sqlite {SHARED} -o x.xyz", "--format"),
        (f"{ROLES} --time film", "--time needs --within"),
        (f"{ROLES} --value film", "--value needs --weight"),
        (f"{ROLES} --nodes actors", "--nodes must name a table"),
        ("project ragged.csv ragged --node a --via b -o x.gml", "or --lists for lines"),
        ("tables ragged.csv --columns x", "--columns names 1"),
        ("tables ragged.csv --sep ''", "--sep must be"),
        ("run modularity g.ggraph -p labels=diameter", "as louvain does"),
        ("tables empty", "--with-table NAME=FILES"),
    ],
)
def test_an_error_speaks_of_commands_and_flags(run, line, advice):
    Path("ragged.csv").write_text("a,b\n1,2\n3,4\n5,6\n7,8,9\n1,2\n")
    Path("empty").mkdir()
    said = run(line, status=1).err
    assert advice in said
    assert not PYTHON.search(said)


@pytest.mark.parametrize(
    ("line", "advice"),
    [
        ("explain films.sqlite 'Edges(A, B) :- role(A, F), role(B, F), A < B.'", "pass --directed."),
        ("extract films.sqlite 'Edges(A, B) :- role(A, F), role(B, F), A < B.' -o x.gml", "pass --directed."),
        ("run degree g.ggraph -p weight=size", "-p weight=null"),
        (f"{COSTARS} -o x.csv", "pass --raw"),
        (f"{COSTARS} -o x.ggraph --no-keep-groups; run describe x.ggraph -p labels=louvain", "with --keep-groups"),
    ],
)
def test_a_warning_speaks_of_commands_and_flags(run, line, advice):
    said = "".join("".join(run(command)) for command in line.split(";"))
    assert advice in said
    assert not PYTHON.search(said)


def test_a_number_that_is_not_defined_is_null(run):
    run("run k_core g.ggraph -o triangle.ggraph")
    assert json.loads(run("run degree_assortativity triangle.ggraph").out) == {"degree_assortativity": None}
