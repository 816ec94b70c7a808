"""Each first mistake keeps its answer, and gives one warning whose corrected rules run and are right."""

import warnings

import pandas as pd
import pytest

import graphgenpy as gg

SCRIPT = """
CREATE TABLE player (id integer PRIMARY KEY, name text);
CREATE TABLE team (id integer PRIMARY KEY);
CREATE TABLE captain (id integer PRIMARY KEY REFERENCES player (id));
CREATE TABLE roster (player integer REFERENCES player (id), team integer REFERENCES team (id), role text);
CREATE TABLE mentors (captain integer REFERENCES captain (id), pupil integer REFERENCES player (id));
CREATE TABLE photo (shot integer, faces text, tags text);
CREATE TABLE fee (payer integer, payee integer, amount integer, receipt integer);
INSERT INTO player VALUES (1, 'Ann'), (2, 'Bo'), (3, 'Cy');
INSERT INTO team VALUES (1), (7);
INSERT INTO captain VALUES (1), (2);
INSERT INTO roster VALUES (1, 1, 'goalie'), (2, 1, 'goalie'), (2, 7, 'wing'), (3, 7, 'wing');
INSERT INTO mentors VALUES (1, 2), (2, 3);
INSERT INTO photo VALUES (1, 'Ann; Bo', '["sea", "sun"]'), (2, 'Bo; Cy', '["sun"]'), (3, 'Cy', '[]');
INSERT INTO fee VALUES (1, 2, 5, 100), (1, 2, 5, 101), (1, 2, 3, 102), (2, 3, NULL, 103), (2, 3, NULL, 104);
"""
TEAMMATES = [(1, 2), (2, 3)]

# The query, a word of its warning, the edges that it has, and those of the corrected rules.
MISTAKES = [
    ("Edges(A, B) :- photo(P, A), photo(P, B).", "split", [], [("Ann", "Bo"), ("Bo", "Cy")]),
    (
        "Edges(A, B) :- photo(_, L), A in split(L, ','), B in split(L, ',').",
        "another form",
        [],
        [("Ann", "Bo"), ("Bo", "Cy")],
    ),
    (
        "Edges(A, B) :- photo(P, F), photo(P, G), A = key(F), B = key(G).",
        "split",
        [],
        [("Ann", "Bo"), ("Bo", "Cy")],
    ),
    ("Edges(A, B) :- photo(A, _, T), photo(B, _, T).", "T in L", [], [(1, 2)]),
    ("Edges(team, other) :- roster(team, player), roster(other, player).", "team: team", TEAMMATES, [(1, 7)]),
    ("Edges(A, B) :- roster(A, Side), roster(B, side).", "letter case", [(1, 2), (1, 3), (2, 3)], TEAMMATES),
    ("Edges(A, B) :- roster(A, S), roster(B, T), A != B.", "nothing connects", [(1, 2), (1, 3), (2, 3)], TEAMMATES),
    (
        "Edges(A, N) :- roster(A, _, wing), player(A, N).",
        "'wing'",
        [(1, "Ann"), (2, "Bo"), (3, "Cy")],
        [(2, "Bo"), (3, "Cy")],
    ),
    ("Edges(A, B) :- roster(A, T, R), roster(B, T, R), R = wing.", "R = 'wing'", TEAMMATES, [(2, 3)]),
    ("Edges(A, B) :- roster(A, T), roster(B, T), B > A.", "directed=True", TEAMMATES, TEAMMATES),
    (
        "Edges(P, T) :- roster(P, T), P < 3.",
        "types",
        [(2, 1), (2, 7)],
        [(("player", 1), ("team", 1)), (("player", 2), ("team", 1)), (("player", 2), ("team", 7))],
    ),
    ("Edges(A, B, Weight = count(T)) :- roster(A, T), roster(B, T).", "weight = count(T)", TEAMMATES, TEAMMATES),
]

INNOCENT = [
    "Edges(A, B) :- roster(A, T, Role), roster(B, T).",
    "Edges(A, B) :- mentors(A, B).",  # a captain is a player
    "Edges(P:Player, T:Team) :- roster(P, T).",
    "Edges(payer, payee) :- fee(payer, payee), fee(payee, payer).",
    "Edges(A, B) :- roster(A, 7), roster(B, 7).",
    "Edges(A, B) :- fee(A, B), A < B.",
    "Edges(A, B) :- photo(_, L), A in split(L, ';'), B in split(L, ';').",
    "Seen(L, A) :- photo(_, L), A in split(L, ';'). Edges(A, B) :- Seen(L, A), Seen(L, B).",
    "Nodes(P, Faces) :- photo(P, Faces).",
    "Nodes(P, label = key(P, Faces)) :- photo(P, Faces).",
    "For roster(_, T, wing). Edges(A, B) :- roster(A, T, wing), roster(B, T, wing).",
    "Edges(A, B, weight = sum(X)) :- fee(A, B, X, Receipt).",
    "Edges(A, B, weight = sum(X)) :- fee(A, B, X), X < 5.",  # only rows without an amount repeat
    "Edges(A, B, weight = sum(X)) :- fee(A, B, X, Receipt), roster(B, _).",
    "Edges(A, B, weight = max(X)) :- fee(A, B, X).",
    "Known(A) :- player(A). Edges(A, B, weight = count(*)) :- fee(A, B), Known(A).",
]


def heard(call, *args, **options):
    """Return a call's result and the texts of its warnings."""
    with warnings.catch_warnings(record=True) as seen:
        warnings.simplefilter("always")
        result = call(*args, **options)
    return result, [str(warning.message) for warning in seen if warning.category is gg.GraphGenWarning]


def corrected(db, query, word):
    """Return the graph of a query that warns once, and that of the rules which the warning shows."""
    g, said = heard(db.extract, query)
    assert len(said) == 1, said
    (warning,) = said
    assert word in warning
    assert warning in db.explain(query).text
    return g, db.extract("\n".join(line for line in warning.splitlines() if line.startswith("    ")))


def test_each_mistake_warns_once_and_its_correction_works(make_db, engine):
    db = make_db(engine, SCRIPT)
    for query, word, edges, corrected_edges in MISTAKES:
        g, meant = corrected(db, query, word)
        assert (list(g.edges()), list(meant.edges())) == (edges, corrected_edges), query


@pytest.mark.parametrize("sep", [";", ","])
def test_a_split_that_leaves_lists_or_a_full_stop_warns(make_db, engine, sep):
    script = """
        CREATE TABLE paper (id integer, authors text);
        INSERT INTO paper VALUES (1, 'Lee K, St. Wu J.'), (2, 'St. Wu J, Lee K; Team.'),
            (3, 'Roy A, Lee K.'), (4, NULL);
    """
    query = f"Edges(A, B) :- paper(_, L), A in split(L, '{sep}'), B in split(L, '{sep}')."
    _, meant = corrected(make_db(engine, script), query, "still hold several values")
    assert (list(meant.nodes), meant.number_of_edges()) == (["Lee K", "Roy A", "St. Wu J", "Team"], 4)


def test_project_says_how_to_mend_a_split():
    db = gg.connect({"paper": {"old": ["Lee K., Wu J.", "Wu J., Roy A."], "closed": ["a; b.", "b; c."]}})
    with pytest.warns(gg.GraphGenWarning, match=r'pass gg.split\("old", ","\) in place of gg.split\("old", ";"\)'):
        db.project("paper", gg.split("old", ";"))
    with pytest.warns(gg.GraphGenWarning, match="(?s)are two values.*pass the whole to extract"):
        db.project("paper", gg.split("closed", ";"))


@pytest.mark.parametrize("window", ["abs(S - T) <= 2 minutes", "T <= S + 2 minutes"])
def test_a_duration_that_meets_numbers_is_given_in_their_units(window):
    db = gg.connect({"post": {"who": [1, 2], "at": [1714564800000, 1714564801000]}})
    with pytest.raises(gg.QueryError, match="120 if they are seconds, or 120000 if they are milliseconds"):
        db.extract(f"Edges(A, B) :- post(A, S), post(B, T), {window}.")


def test_queries_that_only_resemble_mistakes_do_not_warn(make_db, engine):
    db = make_db(engine, SCRIPT)
    for query in INNOCENT:
        assert "Warning" not in db.explain(query).text, query
    assert db.extract("Edges(A, B) :- roster(A, T), roster(B, T), A < B.", directed=True).is_directed()


@pytest.mark.parametrize(("aggregate", "merged", "whole"), [("sum", 8, 13), ("avg", 4, 13 / 3)])
def test_an_aggregate_that_merges_equal_rows_warns(make_db, engine, aggregate, merged, whole):
    query = f"Edges(A, B, weight = {aggregate}(X)) :- fee(A, B, X)."
    graphs = corrected(make_db(engine, SCRIPT), query, f"{aggregate}(all X)")
    assert [g.get_edge_data(1, 2)["weight"] for g in graphs] == [merged, pytest.approx(whole)]


def test_a_helper_that_multiplies_rows_warns(make_db, engine):
    db = make_db(engine, SCRIPT)
    helper = "Plays(A) :- roster(A, _)."
    g, (warning,) = heard(db.extract, helper + "Edges(A, B, weight = sum(all X)) :- fee(A, B, X), Plays(B).")
    meant = db.extract(helper + warning.partition("\n")[2])
    assert (g.get_edge_data(1, 2), meant.get_edge_data(1, 2)) == ({"weight": 26}, {"weight": 13})


def test_each_graph_of_a_collection_shares_one_warning(make_db):
    db = make_db("sqlite", SCRIPT)
    query = "For team(T). Edges(A, B) :- roster(A, T, goalie), roster(B, T)."
    graphs, said = heard(lambda: list(db.extract_each(query)))
    assert (len(graphs), len(said)) == (2, 1)


def test_a_loop_over_what_only_gives_another_variable_warns(make_db):
    db = make_db("sqlite", SCRIPT)
    edges = "Edges(A, B) :- fee(A, B, _, N), floor(N / 4) = Batch."
    graphs, (warning,) = heard(lambda: list(db.extract_each("For fee(receipt: R), Batch = floor(R / 4). " + edges)))
    meant = list(db.extract_each(warning.partition("\n")[2] + edges))
    assert (len(graphs), len(meant)) == (5, 2)


def test_ids_of_two_files_are_told_by_their_columns_names():
    tables = {"users": {"n": [1]}, "films": {"n": [1]}, "seen": {"user_id": [1, 2], "filmId": [2, 3]}}
    g, meant = corrected(gg.connect(tables), "Edges(U, F) :- seen(U, F).", "types")
    assert (len(g), len(meant)) == (3, 4)


@pytest.mark.parametrize(
    ("spellings", "word"),
    [
        (["Old Mill", "OLD MILL"], "lower"),
        (["École", "école"], "lower"),
        (["Old Mill", "Old Mill\t"], "trim"),
        (["Old Mill", "Old  Mill"], "replace"),
        (["Old Mill", "old\u00a0mill"], "lower(replace"),
    ],
)
def test_keys_that_differ_only_in_spelling_warn(spellings, word):
    db = gg.connect({"ate": {"who": [1, 2, 3], "place": [*spellings, "Dock"]}})
    g, meant = corrected(db, "Edges(A, B) :- ate(A, P), ate(B, P).", word)
    assert (list(g.edges()), list(meant.edges())) == ([], [(1, 2)])


def test_spellings_are_compared_across_files_and_among_pieces():
    db = gg.connect({"people": {"name": ["Ann", "Bo"]}, "calls": {"a": ["ann"], "b": ["Bo"]}})
    g, meant = corrected(db, "Nodes(N) :- people(N). Edges(A, B) :- calls(A, B).", '"ann"')
    assert (list(g.edges()), list(meant.edges())) == ([], [("ann", "bo")])

    db = gg.connect({"paper": {"topics": ["Graphs; Joins", "graphs; Logs"]}})
    g, meant = corrected(db, "Edges(A, B) :- paper(L), A in split(L, ';'), B in split(L, ';').", "lower")
    assert (len(g), len(meant), meant.stats().representation) == (4, 3, g.stats().representation)


def test_a_difference_in_width_warns_and_generated_ids_do_not():
    _, (warning,) = heard(gg.connect({"t": {"code": ["AB12", "ＡＢ１２"]}}).extract, "Nodes(C) :- t(C).")
    assert "NFKC" in warning
    assert len(gg.connect({"t": {"video": ["dQw4x", "DqW4x"]}}).extract("Nodes(V) :- t(V).")) == 2


@pytest.mark.parametrize("ids", [[2.0**60, 2.0**61, None], pd.Series([2.0**25, 1, 2], dtype="float32")])
def test_floats_too_large_to_be_exact_warn(ids):
    db = gg.connect({"post": pd.DataFrame({"author": [1, 2, 3], "thread": ids})})
    _, (warning,) = heard(db.project, "post", "author", "thread")
    assert "thread" in warning
    assert len(db.extract("Nodes(A, Thread) :- post(A, Thread).")) == 3


def test_an_algorithm_warns_of_a_weight_that_the_graph_lacks():
    db = gg.connect({"t": {"a": [1, 1], "b": [2, 3], "cost": [1, 9]}})
    g = db.extract("Edges(A, B, Cost) :- t(A, B, Cost).")
    scores, (warning,) = heard(g.pagerank, weight="Cots")
    assert 'weight="Cost"' in warning
    assert dict(scores) == dict(g.pagerank()) != dict(g.pagerank(weight="Cost"))

    g, _ = heard(db.extract, "Edges(A, B, Weight) :- t(A, B, Weight).")
    assert 'weight="Weight"' in heard(g.pagerank)[1][0]
    assert dict(g.out_degree(weight="Weight"))[1] == 10
