"""`describe`, against a plain version over the memberships, and the table of names that `project` takes."""

import datetime as dt
import math
import pickle
import random
import sqlite3
import warnings
from contextlib import closing

import pytest

import graphgenpy as gg
from graphgenpy._graph import origin

FILMS = """
CREATE TABLE actor (id int PRIMARY KEY, first_name varchar(9), last_name varchar(9));
CREATE TABLE movie (code int PRIMARY KEY, title varchar(9));
CREATE TABLE part (who int, what int, FOREIGN KEY (what) REFERENCES movie (code));
INSERT INTO actor VALUES (1, 'Ann', 'Lee'), (2, 'Bo', NULL), (3, 'Cy', 'May');
INSERT INTO actor VALUES (4, 'Di', 'Ng'), (5, 'Ed', 'Oz'), (6, 'No', 'Part');
INSERT INTO movie VALUES (7, 'Dawn'), (8, 'Dusk'), (9, NULL);
INSERT INTO part VALUES (1, 7), (2, 7), (3, 7), (2, 8), (3, 8), (3, 8), (4, 9), (5, 9)
"""
SIDES = {1: "x", 2: "x", 3: "x", 4: "y", 5: "y"}
NAMED = [("x", 3, ["Bo", "Cy May", "Ann Lee"], ["Dawn", "Dusk"]), ("y", 2, ["Di Ng", "Ed Oz"], [9])]


def rows(g, labels=SIDES, **options):
    return list(g.describe(labels, **options).itertuples(name=None))


def groups(g, labels=SIDES):
    return g.describe(labels)["groups"].tolist()


def plainly(memberships, labels, top):
    nodes = {node for node, _ in memberships}
    members = {group: {v for v, g in memberships if g == group} for _, group in memberships}
    described = []
    for label in set(labels.values()):
        inside = {v for v in nodes if labels.get(v) == label}
        n, m = len(nodes), len(inside)
        marks = []
        for group, holds in members.items():
            s, c = len(holds), len(holds & inside)
            if c >= min(2, m) and c * n > s * m:
                marks.append((-(c * n - s * m) / math.sqrt(s * (n - s) * m * (n - m)), group))
        meetings = {v: sum(len(holds & inside) - 1 for holds in members.values() if v in holds) for v in inside}
        central = sorted(inside, key=lambda v: (-meetings[v], v))
        described.append((label, m, central[:top], [group for _, group in sorted(marks)[:top]]))
    return sorted(described, key=lambda row: (-row[1], row[0]))


@pytest.mark.parametrize("seed", range(4))
def test_it_agrees_with_a_plain_version_under_any_plan(seed):
    rng = random.Random(seed)
    memberships = [(rng.randrange(40), int(rng.paretovariate(0.5)) % 30) for _ in range(150)]
    labels = {v: rng.randrange(4) for v, _ in memberships if v % 7}
    db = gg.connect({"m": dict(zip("ap", map(list, zip(*memberships, strict=True)), strict=True))})
    for options in ({}, {"postpone": "none"}, {"weight": "jaccard"}, {"representation": "dedup1"}):
        assert rows(db.project("m", "a", "p", **options), labels, top=3) == plainly(memberships, labels, 3)
    kept = [(v, group) for v, group in memberships if v < 25]
    part = db.project("m", "a", "p").subgraph(range(25))
    assert rows(part, labels) == plainly(kept, {v: label for v, label in labels.items() if v < 25}, 5)


def test_groups_are_named_through_the_foreign_key(engine, make_db):
    db = make_db(engine, FILMS)
    g = db.project("part", "who", "what", nodes="actor")
    db.close()
    assert rows(g) == NAMED


@pytest.mark.parametrize(
    "rules",
    [
        "Edges(A, B) :- part(A, F), part(B, F), A != B.",
        "Edges(A, B, weight = count(F)) :- part(A, F), part(B, F), movie(F, _), weight >= 1.",
        "Both(A, B, n = count(F)) :- part(A, F), part(B, F). Edges(A, B, weight = N) :- Both(A, B, N).",
        "Has(A, F) :- part(A, F), A < 3. Has(A, F) :- part(A, F), A >= 3. Edges(A, B) :- Has(A, F), Has(B, F).",
        "Edges(A, B) :- part(A, F), part(B, F), F < 9. Edges(A, B) :- part(A, F), part(B, F), F >= 9, A < B.",
        "Edges(A, B) :- part(A, F), part(B, F), A <= 4, B >= 2.",
        "Edges(A, B) :- part(A, F), part(B, F), A <= 4. Edges(A, B) :- part(A, F), part(B, F), B <= 4.",
        "Edges(A, B) :- part(A, F), part(B, F), Gap = B - A, Gap <= 2, Gap >= -2.",
    ],
)
def test_groups_are_found_in_rules(rules, make_db):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        g = make_db("sqlite", FILMS).extract(rules)
    assert groups(g) == [["Dawn", "Dusk"], [9]]


def test_the_groups_of_a_chain_are_those_in_its_middle():
    db = gg.connect(
        {
            "orders": {"id": [1, 2, 3, 4], "customer": ["a", "b", "c", "d"]},
            "line": {"order_id": [1, 2, 3, 4, 1], "productId": [5, 5, 6, 6, 6]},
            "products": {"productId": [5, 6], "product_name": ["tea", "jam"]},
        }
    )
    g = db.extract("Edges(A, B) :- orders(O, A), line(O, P), line(Q, P), orders(Q, B).")
    assert groups(g, [{"a", "b"}, {"c", "d"}]) == [["tea"], ["jam"]]


def test_the_groups_of_cells_and_of_several_columns():
    papers = {"authors": ["a; b", "c; d; b"], "title": ["Joins", "Logs"], "venue_id": [1, 2], "year": [1999, 2001]}
    papers["tags"] = ["old", "new; good"]
    db = gg.connect({"paper": papers, "venue": {"id": [1], "name": ["VLDB"]}, "bare": {"authors": papers["authors"]}})
    authors, labels = gg.split("authors", ";"), [{"a", "b"}, {"c", "d"}]
    assert groups(db.project("paper", authors), labels) == [["Joins"], ["Logs"]]
    assert groups(db.project("paper", authors, weight="count"), labels) == [["Joins"], ["Logs"]]
    assert groups(db.project("bare", authors), labels) == [["a; b"], ["c; d; b"]]
    assert groups(db.project("paper", authors, ["venue_id", "year"]), labels) == [["VLDB, 1999"], ["2, 2001"]]
    assert groups(db.project("paper", authors, gg.split("tags", ";")), labels) == [["old"], ["good", "new"]]
    cell = "Edges(A, B) :- paper(authors: L), A in split(L, ';'), B in split(L, ';')."
    assert groups(db.extract(cell), labels) == [["Joins"], ["Logs"]]


def test_ids_and_keys_that_ignore_case(make_db):
    db = make_db(
        "sqlite",
        """CREATE TABLE person (name text COLLATE NOCASE);
        CREATE TABLE m (a text COLLATE NOCASE, p text COLLATE NOCASE);
        INSERT INTO person VALUES ('Ann'), ('Bo'), ('Cy');
        INSERT INTO m VALUES ('ANN', 'jazz'), ('bo', 'Jazz'), ('cy', 'folk')""",
    )
    g = db.extract("Nodes(A) :- person(A). Edges(A, B) :- m(A, P), m(B, P).")
    assert [[name.lower() for name in names] for names in groups(g, g.connected_components())] == [["jazz"], ["folk"]]


def test_each_graph_of_a_collection_has_its_own_groups():
    db = gg.connect({"m": {"a": [1, 2, 1, 2], "p": ["x", "x", "y", "y"], "year": [1, 1, 2, 2]}})
    graphs = db.extract_each("For m(_, _, Y). Edges(A, B) :- m(A, P, Y), m(B, P, Y).")
    assert [groups(g, {1: 0, 2: 0}) for _, g in graphs] == [[["x"]], [["y"]]]


def test_without_groups_the_members_go_by_degree():
    times = [dt.datetime(2020, 1, 1, hour) for hour in (1, 2, 3)]
    db = gg.connect({"link": {"a": [1, 2, 3], "b": [3, 3, 4], "at": times}})
    edges = db.extract("Edges(A, B) :- link(A, B).")
    for g in (edges, pickle.loads(pickle.dumps(edges))):
        assert rows(g, g.connected_components(), top=2) == [(0, 4, [3, 1], [])]
    near = db.project("link", "a", time="at", within=dt.timedelta(hours=1))
    assert rows(near, near.connected_components()) == [(0, 3, [2, 1, 3], [])]


def test_derived_and_stored_graphs_keep_their_groups(make_db, tmp_path):
    db = make_db("sqlite", FILMS)

    def fresh():
        return db.extract(db.project("part", "who", "what", nodes="actor", weight="count").query)

    fresh().save(tmp_path / "g.ggraph")
    db.store(fresh(), "g")
    kept = [gg.load(tmp_path / "g.ggraph"), db.load("g"), pickle.loads(pickle.dumps(fresh().top_k(1))), fresh()]
    for g in kept:
        for derived in (g, g.convert("exp"), g.filter_edges(2), g.top_k(1)):
            assert rows(derived) == rows(pickle.loads(pickle.dumps(derived))) == NAMED
        g.remove_node(1)
        g.add_edge(0, 4)
        assert groups(g, SIDES | {0: "y"}) == [[9], ["Dawn", "Dusk"]]
    assert b"Dawn" not in pickle.dumps(fresh().subgraph([4, 5]))


def test_it_warns_when_the_groups_are_out_of_reach(make_db, tmp_path, monkeypatch):
    monkeypatch.setattr(origin, "_MOST_EDGES_READ_UNASKED", 0)
    db = make_db("sqlite", FILMS)
    g, other = db.project("part", "who", "what"), db.project("part", "who", "what")
    g.save(tmp_path / "large.ggraph")
    g.save(tmp_path / "with.ggraph", groups=True)
    g.save(tmp_path / "without.ggraph", groups=False)
    db.close()
    assert groups(gg.load(tmp_path / "with.ggraph")) == groups(g) == [["Dawn", "Dusk"], [9]]
    for name in ("large", "without"):
        with pytest.warns(gg.GraphGenWarning, match="groups=True"):
            assert groups(gg.load(tmp_path / f"{name}.ggraph")) == [[], []]
    with pytest.warns(gg.GraphGenWarning, match="database is closed"):
        assert groups(other) == [[], []]


@pytest.mark.parametrize(
    "options", [{}, {"weight": "count"}, {"postpone": "none"}, {"representation": "dedup1"}], ids=str
)
def test_groups_of_changed_tables_come_with_a_warning_and_are_not_kept(options):
    cast = {"actor": [1, 2, 3, 4, 5], "film": ["Dawn", "Dawn", "Dawn", "Dusk", "Dusk"]}
    db = gg.connect({"cast": cast})
    described, pickled = (db.project("cast", "actor", "film", **options) for _ in range(2))
    cast["film"].reverse()  # the numbers of nodes, groups and edges stay the same
    with pytest.warns(gg.GraphGenWarning, match="seem to have changed"):
        described.describe(SIDES)
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert b"Dawn" not in pickle.dumps(pickled) + pickle.dumps(described)
    with pytest.warns(gg.GraphGenWarning, match="seem to have changed"):
        pickled.describe(SIDES)


def test_unchanged_tables_cause_no_warning(engine, make_db):
    db = make_db(engine, FILMS + "; CREATE TABLE paper (names varchar(9)); INSERT INTO paper VALUES ('a;b;c'), ('c;d')")
    chain = "Edges(A, B) :- actor(X, A), part(X, F), part(Y, F), actor(Y, B)."
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        for g in (db.project("paper", gg.split("names", ";"), weight="count"), db.extract(chain)):
            assert groups(g, g.connected_components())[0]


def test_only_the_changed_graphs_of_a_collection_warn():
    m = {"a": [1, 2, 1, 2, 1, 2], "p": list("xxyyzz"), "year": [1, 1, 2, 2, 3, 3]}
    graphs = dict(gg.connect({"m": m}).extract_each("For m(_, _, Y). Edges(A, B) :- m(A, P, Y), m(B, P, Y)."))
    m["a"][3], m["year"][4:] = 3, [0, 0]
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert groups(graphs[1], {1: 0, 2: 0}) == [["x"]]
    for year in (2, 3):
        with pytest.warns(gg.GraphGenWarning, match="seem to have changed"):
            graphs[year].describe({1: 0, 2: 0})


def test_saving_does_not_ask_a_database_that_may_keep_it_waiting(engine, make_db, monkeypatch):
    db = make_db(engine, FILMS)
    g = db.project("part", "who", "what")
    with monkeypatch.context() as patch:
        patch.setattr(db._backend, "session", lambda: pytest.fail("the database was asked"))
        if engine == "sqlite":
            with closing(sqlite3.connect(db._backend.path)) as writer:
                writer.execute("BEGIN EXCLUSIVE")
                pickle.dumps(g)
        else:
            pickle.dumps(g)
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert groups(g) == [["Dawn", "Dusk"], [9]]


def test_labels_and_centrality_in_other_forms(make_db):
    g = make_db("sqlite", FILMS).project("part", "who", "what")
    g.nodes.set(side=SIDES, score={1: 0.5, 3: 0.1, 5: 2})
    assert [row[2] for row in rows(g, "side", centrality="score")] == [[1, 3, 2], [5, 4]]
    assert [row[:2] for row in rows(g, [1.5, math.nan, None, 1.5, 7])] == [(1.5, 2), (7, 1)]
    assert list(g.describe({}).columns) == ["size", "members", "groups"]
    with pytest.raises(ValueError, match="the nodes have only"):
        g.describe("sid")
    with pytest.raises(ValueError, match="centrality must be numbers"):
        g.describe(SIDES, centrality="side")
    with pytest.raises(ValueError, match="top must be at least 1"):
        g.describe(SIDES, top=0)


@pytest.mark.parametrize(
    "options", [{}, {"min_weight": 2}, {"max_group_size": 2}, {"time": "at", "within": 1}], ids=str
)
def test_a_table_of_nodes_changes_only_the_properties(options):
    cast = {"actor_id": [1, 2, 3, 1, 2, 9], "film": [7, 7, 7, 8, 8, None], "at": [1, 2, 4, 1, 1, 1]}
    actors = {"id": [1, 2, 4], "A": [5, 6, 7], "G": ["g"] * 3, "P1": [[1], [], None], "nick name": ["Ann", "Bo", "Di"]}
    db = gg.connect({"cast": cast, "Actors": actors})
    named, bare = (db.project("cast", "actor_id", "film", nodes=nodes, **options) for nodes in ("actors", None))
    assert (list(named), list(named.edges(data=True))) == (list(bare), list(bare.edges(data=True)))
    assert [named.nodes.name(v) for v in named] == ["Ann", "Bo", 3]
    assert (named.nodes[1]["A"], named.nodes[1]["G"]) == (5, "g")


def test_a_table_of_nodes_that_fits_badly(make_db):
    texts, far = {"id": ["1", "2", "x"], "name": list("abc")}, {"id": [8], "name": ["a"]}
    twice = {"id": [1, 1], "name": ["a", "b"], "age": [2, 1]}
    db = gg.connect({"m": {"a": [1, 2, 3], "p": [7, 7, 7]}, "texts": texts, "far": far, "twice": twice})
    assert dict(db.project("m", "a", "p", nodes="texts").nodes(data="name")) == {1: "a", 2: "b", 3: None}
    for table, message in (("far", "no node has a property from far"), ("twice", "several rows for some nodes")):
        with pytest.warns(gg.GraphGenWarning, match=message) as caught:
            db.project("m", "a", "p", nodes=table)
        assert len(caught) == 1
    with pytest.raises(ValueError, match="cannot tell which columns of actor match what"):
        make_db("sqlite", FILMS).project("part", "what", "who", nodes="actor")


def test_a_group_with_several_names_is_shown_by_its_key():
    teams = {"team_id": ["PHI", "PHI", "NYN", "NYN"], "name": ["Blue Jays", "Phillies", "Mets", "Mets"]}
    db = gg.connect({"pay": {"player": [1, 2, 3, 4, 5], "team_id": ["PHI"] * 3 + ["NYN"] * 2}, "teams": teams})
    assert groups(db.project("pay", "player", "team_id")) == [["PHI"], ["Mets"]]


def test_a_table_of_nodes_for_split_and_compound_ids():
    people = {"first": ["a", "b"], "last": ["x", "x"], "club": [1, 1], "age": [30, 40]}
    db = gg.connect({"people": people, "paper": {"by": ["a;b"]}})
    assert dict(db.project("people", ["first", "last"], "club", nodes="people").nodes(data="age")) == {
        "a|x": 30,
        "b|x": 40,
    }
    authors = gg.split("by", ";")
    assert dict(db.project("paper", authors, nodes=("people", "first")).nodes(data="age")) == {"a": 30, "b": 40}
    with pytest.raises(ValueError, match=r'nodes=\("people", "first"\)'):
        db.project("paper", authors, nodes="people")
    with pytest.raises(ValueError, match="Did you mean 'people'"):
        db.project("paper", authors, nodes="peple")
    with pytest.raises(TypeError, match="nodes must be the name of a table"):
        db.project("paper", authors, nodes=[1, 2])


def test_a_graph_is_saved_without_groups_that_do_not_fit(tmp_path):
    films = {"id": list(range(2000)), "title": [f"{i:x>4000}" for i in range(2000)]}
    db = gg.connect({"m": {"a": [*range(2000), *range(1, 2001)], "film": [*range(2000)] * 2}, "film": films})
    g = db.project("m", "a", "film")
    assert len(groups(g, {0: 0, 1: 0})[0][0]) == 4000
    g.memory_limit = "4MiB"
    g.save(tmp_path / "g.ggraph")
    assert len(gg.load(tmp_path / "g.ggraph")) == len(pickle.loads(pickle.dumps(g))) == 2001
    with pytest.raises(gg.MemoryLimitError):
        g.save(tmp_path / "g.ggraph", groups=True)
