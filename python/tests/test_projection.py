"""`project` with split cells, rows as groups, and ids of several columns, against a plain computation of each graph."""

import itertools
import math
import random
from collections import defaultdict

import pytest
from edge_lists import weights

import graphgenpy as gg

CREW, GENRES = gg.split("crew", ";"), gg.split("genres", "|")
FILMS = """
    CREATE TABLE film (id integer {}, crew text, genres text);
    INSERT INTO film VALUES (7, 'Kim; Lu;Mo; Kim', 'war|noir'), (8, 'Lu;Kim;', 'noir'), (9, 'Lu;Kim;', NULL),
        (10, 'Ny', 'war'), (11, NULL, 'war');
"""


def random_rows():
    """Ids that repeat or are NULL, rows that repeat, names twice in a cell, and empty cells."""
    dice = random.Random(5)

    def cell(values, sep):
        return sep.join(dice.choices([*values, ""], k=dice.randrange(6))) if dice.random() < 0.9 else None

    rows = [
        {
            "id": dice.choice([None, *range(20)]),
            "crew": cell("abcdefghijkl", "; "),
            "genres": cell("uvwxyz", "|"),
            "studio": dice.choice("pqr"),
            "reel": dice.randrange(4),
        }
        for _ in range(30)
    ]
    return rows + rows[:4]


def values_in(row, columns):
    def of(column):
        if isinstance(column, str):
            return {row[column]} - {None}
        return {piece.strip() for piece in (row[column.column] or "").split(column.sep)} - {""}

    return set(itertools.product(*map(of, columns if isinstance(columns, list) else [columns])))


def plain_projection(rows, node, via, weight, largest):
    members = defaultdict(set)
    for number, row in enumerate(rows):
        for group in [number] if via is None else values_in(row, via):
            members[group] |= {v[0] if len(v) == 1 else "|".join(map(str, v)) for v in values_in(row, node)}
    nodes = sorted(set().union(*members.values()))
    groups = {v: {g for g, held in members.items() if v in held and len(held) <= (largest or math.inf)} for v in nodes}
    measure = {
        None: lambda a, b: None,
        "count": lambda a, b: len(a & b),
        "newman": lambda a, b: sum(1 / (len(members[g]) - 1) for g in a & b),
        "jaccard": lambda a, b: len(a & b) / len(a | b),
        "cosine": lambda a, b: len(a & b) / math.sqrt(len(a) * len(b)),
    }[weight]
    pairs = itertools.combinations(nodes, 2)
    return nodes, {(u, v): measure(groups[u], groups[v]) for u, v in pairs if groups[u] & groups[v]}


@pytest.mark.parametrize(
    ("node", "via"),
    [
        (CREW, None),
        (CREW, "id"),
        (CREW, GENRES),
        ("id", CREW),
        ("id", ["studio", GENRES]),
        ("id", [CREW, GENRES]),
        (["studio", "reel"], "id"),
        (["studio", "reel"], CREW),
        (["studio", "reel"], "reel"),
        ([CREW, "studio"], None),
    ],
    ids=str,
)
@pytest.mark.sweep
def test_every_shape_with_every_option_is_right_and_condensed(make_db, engine, node, via):
    rows = random_rows()
    values = ", ".join(str(tuple(row.values())).replace("None", "NULL") for row in rows)
    table = "film (id integer, crew text, genres text, studio text, reel integer)"
    db = make_db(engine, f"CREATE TABLE {table}; INSERT INTO film VALUES {values}")
    for weight, largest in itertools.product((None, "count", "newman", "jaccard", "cosine"), (None, 3)):
        nodes, edges = plain_projection(rows, node, via, weight, largest)
        options = {"weight": weight, "max_group_size": largest, "representation": "cdup", "preprocess": False}
        g = db.project("film", node, via, **options)
        assert (list(g), weights(g), g.is_directed()) == (nodes, pytest.approx(edges), False)
        assert g.stats().virtual_nodes > 0
        if weight and edges:
            least = (min(edges.values()) + max(edges.values())) * 0.499
            g = db.project("film", node, via, min_weight=least, **options)
            assert weights(g) == pytest.approx({pair: w for pair, w in edges.items() if w >= least})
            assert db.explain(g.query).condensed


@pytest.mark.parametrize("via", [None, "id", GENRES], ids=str)
@pytest.mark.parametrize("weight", [None, "count"])
def test_a_cell_of_thousands_makes_no_pairs(via, weight):
    crowd = ";".join(f"extra {i}" for i in range(5000))
    db = gg.connect({"film": {"id": [1, 1, None], "crew": [crowd, "extra 1", "extra 2"], "genres": ["epic"] * 3}})
    g = db.project("film", CREW, via, weight=weight, memory_limit="50MB")
    assert g.number_of_edges() == 5000 * 4999 // 2
    assert g.stats().stored_edges < 3 * 5000


@pytest.mark.parametrize(
    ("key", "reasons"), [("NOT NULL PRIMARY KEY", [7, 8, 9]), ("UNIQUE", ["Kim; Lu;Mo; Kim", "Lu;Kim;"])]
)
def test_a_row_is_known_by_its_key_or_else_by_its_cell(make_db, engine, key, reasons):
    db = make_db(engine, FILMS.format(key))
    g = db.project("FILM", CREW, weight="count")
    assert (list(g), weights(g)) == (["Kim", "Lu", "Mo", "Ny"], {("Kim", "Lu"): 3, ("Kim", "Mo"): 1, ("Lu", "Mo"): 1})
    assert g.why("Lu", "Kim") == reasons
    assert weights(db.extract(g.query)) == weights(g)
    assert db.project("film", CREW, GENRES).why("Kim", "Lu") == ["noir", "war"]
    assert db.project("film", "id", CREW).why(7, 8) == ["Kim", "Lu"]


def test_a_rule_splits_one_cell_for_both_ends(make_db, engine):
    query = "Edges(A, B, weight = count(F)) :- film(F, C), A in split(C, ';'), B in split(C, ';')."
    g = make_db(engine, FILMS.format("")).extract(query)
    assert weights(g) == {("Kim", "Lu"): 3, ("Kim", "Mo"): 1, ("Lu", "Mo"): 1}


def test_the_rules_are_readable(make_db):
    db = make_db("sqlite", FILMS.format(""))
    assert db.project("film", CREW, weight="newman", max_group_size=50).query.splitlines() == [
        "Member(A, Row) :- film(crew: L) as Row, A in split(L, ';').",
        "Nodes(A) :- Member(A, Row).",
        "Small(Row, n = count(A)) :- Member(A, Row), n <= 50.",
        "Edges(A, B, weight = newman(Row)) :- Member(A, Row), Member(B, Row), Small(Row).",
    ]


def test_the_rules_for_plain_columns_stay_as_they_were_released():
    db = gg.connect({"member": {"a": [1], "p": [2], "q r": [3]}})
    assert db.project("member", "a", ("p", "q r"), min_weight=2, max_group_size=9).query.splitlines() == [
        'Nodes(A) :- member(a: A, p: G1, "q r": G2), G1 is not null, G2 is not null.',
        'Small(G1, G2, n = count(A)) :- member(a: A, p: G1, "q r": G2), n <= 9.',
        'Edges(A, B, weight = count(G1, G2)) :- member(a: A, p: G1, "q r": G2), member(a: B, p: G1, "q r": G2), '
        "Small(G1, G2), weight >= 2.",
    ]


@pytest.mark.parametrize("sep", ["'", '"', "\\", "\n", "\t", " and ", "%", ".", "、"])
def test_any_separator_and_any_name(sep):
    db = gg.connect({"Member": {"who's in": [f"x{sep}y"]}})
    assert list(db.project("Member", gg.split("who's in", sep)).edges()) == [("x", "y")]


def test_an_id_of_several_columns_has_no_collisions(make_db, engine):
    script = """
        CREATE TABLE seat (given text, "family name" text, board integer);
        INSERT INTO seat VALUES ('Al|Bo', 'Cy', 1), ('Al', 'Bo|Cy', 2), ('Di', 'Ek', 1), ('Fe', 'Go', NULL),
            (NULL, NULL, 1);
    """
    with pytest.warns(gg.GraphGenWarning, match="holds several values"):
        g = make_db(engine, script).project("seat", ["given", "family name"], "board")
    assert dict(g.nodes(data="family name")) == {r"Al\|Bo|Cy": "Cy", r"Al|Bo\|Cy": "Bo|Cy", "Di|Ek": "Ek"}
    assert (list(g.edges()), g.why("Di|Ek", r"Al\|Bo|Cy")) == ([(r"Al\|Bo|Cy", "Di|Ek")], [1])


def test_the_columns_of_an_id_may_be_named_like_the_variables():
    columns = {"A": [1, 2], "G": ["x", "y"], "N1": [3, 4], "weight": [5, 6]}
    g = gg.connect({"t": {**columns, "k": [0, 0]}}).project("t", list(columns), "k", weight="count")
    assert dict(g.nodes["1|x|3|5"]) == {"A": 1, "G": "x", "N1": 3, "weight": 5}
    assert weights(g) == {("1|x|3|5", "2|y|4|6"): 1}


def test_rows_with_only_a_part_of_an_id_are_not_left_out_in_silence(make_db, engine):
    script = """
        CREATE TABLE seat (given text, middle text, family text, board integer);
        INSERT INTO seat VALUES ('Al', 'B', 'Cy', 1), ('Di', NULL, 'Ek', 1);
    """
    db = make_db(engine, script)
    with pytest.warns(gg.GraphGenWarning, match="middle is NULL.*coalesce") as caught:
        g = db.project("seat", ["given", "middle", "family"], "board")
    assert (list(g), len(caught), caught[0].filename) == (["Al|B|Cy"], 1, __file__)
    assert list(db.extract(g.query.replace("key(N1, N2", "key(N1, coalesce(N2, '')"))) == ["Al|B|Cy", "Di||Ek"]


@pytest.mark.parametrize(
    ("cells", "advice"),
    [
        (["Kim; Lu", "Lu; Mo; Kim", "Ny"], 'gg.split("the crew", ";")'),
        ([["a"], ["a", "b"], []], 'gg.split("the crew")'),
    ],
)
@pytest.mark.parametrize("columns", [("the crew", "id"), ("id", "the crew"), (gg.split("genres", "|"), "the crew")])
def test_a_whole_list_warns_of_split(cells, advice, columns):
    db = gg.connect({"film": {"id": [1, 2, 3], "the crew": cells, "genres": ["a", "b", "c"]}})
    with pytest.warns(gg.GraphGenWarning) as caught:
        db.project("film", *columns)
    assert [(w.filename, str(w.message).splitlines()[-1]) for w in caught] == [
        (__file__, f'With project, pass {advice} in place of "the crew".')
    ]


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (lambda db: db.project("film", "crew"), ValueError, r'without via.*gg.split\("crew", ";"\)'),
        (lambda db: db.project("film", ["id", "crew"]), ValueError, "without via"),
        (lambda db: db.project("film", CREW, CREW), ValueError, "other than the node's"),
        (lambda db: db.project("film", [CREW, GENRES], "id"), ValueError, "only one column"),
        (lambda db: db.project("film", [], "id"), ValueError, "node must name"),
        (lambda db: db.project("film", {"crew", "genres"}, "id"), TypeError, "not a set"),
        (lambda db: db.project("film", 3, "id"), TypeError, "node must be"),
        (lambda db: db.project("flim", CREW), gg.QueryError, "Did you mean film"),
        (lambda db: db.project("film", gg.split("krew", ";")), gg.QueryError, "Did you mean crew"),
        (lambda db: db.project("film", gg.split("crew")), gg.GraphGenError, "split"),
        (lambda _: gg.split("crew", ""), ValueError, "sep cannot be empty"),
        (lambda _: gg.split("crew", [";", ","]), TypeError, "sep must be text"),
        (lambda _: gg.split(["crew"]), TypeError, "one column"),
    ],
)
def test_bad_arguments(make_db, call, error, message):
    with pytest.raises(error, match=message):
        call(make_db("sqlite", FILMS.format("")))
