"""`Database.suggest`: what it finds, how it ranks, and that its queries and sizes are right."""

import random
import sqlite3
from contextlib import closing

import numpy as np
import pytest

import graphgenpy as gg
from graphgenpy._database.suggest import names, ranking


def values(rows):
    return ", ".join(f"({', '.join(map(repr, row))})" for row in rows)


def titled(suggestions, start):
    found = [s for s in suggestions if s.title.startswith(start)]
    assert found, f"no {start!r} among {[s.title for s in suggestions]}"
    return found[0]


def shop(declared):
    def refers(table):
        return f"REFERENCES {table} (id)" if declared else ""

    rng, key = random.Random(1), "PRIMARY KEY" if declared else ""
    return f"""
        CREATE TABLE customers (id integer {key}, name text);
        CREATE TABLE products (id integer {key}, title text);
        CREATE TABLE orders (id integer {key}, customer_id integer {refers("customers")});
        CREATE TABLE "lines" (order_id integer {refers("orders")}, product_id integer {refers("products")}, n integer);
        CREATE TABLE follows (fan_customer_id integer {refers("customers")}, customer_id integer {refers("customers")});
        CREATE TABLE unused (id integer {key}, customer_id integer {refers("customers")});
        INSERT INTO customers VALUES {values((i, f"c{i}") for i in range(60))};
        INSERT INTO products VALUES {values((i, f"p{i}") for i in range(200))};
        INSERT INTO orders VALUES {values((i, rng.randrange(60)) for i in range(150))};
        INSERT INTO "lines" VALUES {values((rng.randrange(150), rng.randrange(200), i) for i in range(400))};
        INSERT INTO follows VALUES {values((rng.randrange(60), rng.randrange(60)) for _ in range(200))};
    """


@pytest.mark.parametrize("declared", [True, False])
def test_finds_each_kind_of_graph_with_the_size_that_sql_gives(make_db, engine, declared):
    db = make_db(engine, shop(declared))
    found = db.suggest(30)
    bought = '(SELECT customer_id AS c, product_id AS p FROM orders JOIN "lines" ON order_id = id)'
    expected = {
        ("Customers who share a product", "shared"): (
            f"SELECT DISTINCT a.c AS x, b.c AS y FROM {bought} a JOIN {bought} b ON a.p = b.p AND a.c < b.c"
        ),
        ("Customers linked from", "direct"): "SELECT DISTINCT * FROM follows WHERE fan_customer_id <> customer_id",
        ("Orders and their products", "bipartite"): 'SELECT DISTINCT order_id, product_id FROM "lines"',
    }
    for (title, kind), sql in expected.items():
        suggestion = titled(found, title)
        assert (suggestion.kind, suggestion.exact) == (kind, True)
        assert suggestion.estimated_edges == db._sql(f"SELECT count(*) FROM ({sql}) s")[0][0][0]
        assert db.extract(suggestion).query == suggestion.query
        assert db.extract(str(suggestion)).number_of_edges() == suggestion.estimated_edges
    assert db.extract(titled(found, "Customers who share a product").query).nodes[7]["Name"] == "c7"
    assert len({s.title for s in found}) == len(found)
    assert [s.title for s in found if db.explain(s).warnings] == []


def test_informative_graphs_come_before_nearly_empty_and_nearly_complete_ones():
    rng = random.Random(2)
    people = range(200)
    db = gg.connect(
        {
            "person": {"id": people},
            "lives": {"person_id": [*people, 0], "planet_id": [1] * 200 + [2]},
            "owns": {"person_id": [*people, 0], "car_id": [*people, 1]},
            "plays": {"person_id": [*people] * 2, "band_id": [rng.randrange(60) for _ in range(400)]},
        }
    )
    shared = [s.title for s in db.suggest() if s.title.startswith("People who")]
    assert len(shared) == 3
    assert shared[0] == "People who share a band (in plays)"


def test_a_name_that_matches_is_no_reference_when_the_values_do_not():
    db = gg.connect(
        {
            "team": {"id": [1, 2, 3], "name": ["a", "b", "c"]},
            "plays": {"team_id": [71, 71, 72, 72], "city_id": [1, 2, 1, 2]},
        }
    )
    suggestion = titled(db.suggest(), "Teams that share a city")
    assert list(db.extract(suggestion.query).edges()) == [(71, 72)]


def test_values_alone_make_a_reference_unless_any_small_numbers_would_match():
    rng = random.Random(3)
    codes = [f"K{i}" for i in range(40)]
    db = gg.connect(
        {
            "ports": {"code": codes},
            "ships": {"id": range(100)},
            "trips": {name: rng.choices(codes, k=90) for name in ("x", "y")} | {"z": rng.choices(range(50), k=90)},
        }
    )
    found = db.suggest()
    assert titled(found, "Ports linked from x to y").kind == "direct"
    assert not any("ships" in s.query for s in found)


@pytest.mark.parametrize(
    ("table", "title", "edges"),
    [
        ({"actor": ["Ann", "Bo", "Bo", "Cy"], "film": [1, 1, 2, 2]}, "Actors who share a film", 2),
        ({"person": [1, 2, 3], "club": [7, 7, 8]}, "People who share a club", 1),
        ({"source": [1, 2, 3], "target": [2, 3, 1]}, "Nodes linked from source to target", 3),
        ({"id": [1, 2, 3], "parent_id": [None, 1, 1]}, "Items linked by parent_id", 2),
    ],
)
def test_one_table_is_enough(table, title, edges):
    assert titled(gg.connect({"items": table}).suggest(), title).estimated_edges == edges


def test_awkward_names_and_composite_keys_give_queries_that_run(make_db, engine):
    db = make_db(
        engine,
        """
        CREATE TABLE "not" ("in" integer PRIMARY KEY, "Name" text);
        CREATE TABLE "a""b; --" ("é" integer, "null" integer, PRIMARY KEY ("é", "null"));
        CREATE TABLE "Nodes" ("李 id" integer REFERENCES "not" ("in"), "A" integer, "B" integer,
                              FOREIGN KEY ("A", "B") REFERENCES "a""b; --" ("é", "null"));
        INSERT INTO "not" VALUES (1, 'x'), (2, 'y'), (3, 'z');
        INSERT INTO "a""b; --" VALUES (1, 1), (1, 2);
        INSERT INTO "Nodes" VALUES (1, 1, 1), (2, 1, 1), (2, 1, 2), (3, 1, 2);
        """,
    )
    assert [(1, 2), (2, 3)] in [list(db.extract(s.query).edges()) for s in db.suggest()]


@pytest.mark.parametrize("order", ["by group", "by person", "shuffled"])
def test_a_large_table_is_estimated_from_its_first_rows(order):
    rng = np.random.default_rng(4)
    person, club = rng.integers(100_000, size=600_000), rng.integers(20_000, size=600_000)
    rows = {"by group": np.argsort(club), "by person": np.argsort(person), "shuffled": slice(None)}[order]
    db = gg.connect({"member": {"person_id": person[rows], "club_id": club[rows]}})
    suggestion = titled(db.suggest(), "People who share a club")
    sizes = np.bincount(club)
    assert not suggestion.exact
    assert suggestion.estimated_edges == pytest.approx((sizes * (sizes - 1) // 2).sum(), rel=0.1)
    assert suggestion.estimated_nodes == pytest.approx(100_000, rel=0.1)


def test_one_huge_group_is_counted_without_expanding_it():
    db = gg.connect({"member": {"person_id": range(100_000), "club_id": [1] * 100_000}})
    assert db.suggest()[0].estimated_edges == 4_999_950_000


def test_two_hundred_tables(tmp_path):
    rng = random.Random(5)
    with closing(sqlite3.connect(tmp_path / "wide.sqlite")) as connection, connection:
        for t in range(200):
            keys = ", ".join(f"r{k} integer REFERENCES t{rng.randrange(t + 1)}" for k in range(2))
            connection.execute(f"CREATE TABLE t{t} (id integer PRIMARY KEY, {keys})")
            rows = [(i, *rng.choices(range(60), k=2)) for i in range(60)]
            connection.executemany(f"INSERT INTO t{t} VALUES (?, ?, ?)", rows)
    db = gg.connect(tmp_path / "wide.sqlite")
    found = db.suggest()
    assert len(found) == 20
    assert db.suggest(3) == found[:3]


def test_nothing_to_suggest_and_a_wrong_limit():
    db = gg.connect({"readings": {"celsius": [1.5, 2.5]}})
    assert db.suggest() == []
    with pytest.raises(ValueError, match="limit"):
        db.suggest(-1)


def test_a_table_that_cannot_be_read_is_left_out_with_a_warning(tmp_path):
    (tmp_path / "cast.csv").write_text("actor,film\nAnn,1\nBo,1\nBo,2\n")
    (tmp_path / "broken.parquet").write_text("not Parquet")
    with pytest.warns(gg.GraphGenWarning, match="1 of 2 tables could not be read"):
        titled(gg.connect(tmp_path).suggest(), "Actors who share a film")
    with pytest.raises(gg.SourceError):
        gg.connect(tmp_path / "broken.parquet").suggest()


@pytest.mark.parametrize(
    ("source", "titles"),
    [
        (
            "chinook/chinook.sqlite",
            [
                "Tracks that share a playlist",
                *(f"Customers who share {x}" for x in ("a track", "an album", "an artist")),
            ],
        ),
        ("movielens", ["Movies that share a user (in ratings)"]),
        ("baseball", ["Players who share a team and year"]),
        ("openflights", ["Airports linked from column4 to column6"]),
    ],
)
def test_the_first_ten_on_real_data(shared, source, titles):
    first = gg.connect(shared / "data" / source).suggest(10)
    for title in titles:
        titled(first, title)


@pytest.mark.parametrize("source", ["chinook/chinook.sqlite", "movielens", "baseball", "openflights"])
def test_no_suggestion_on_real_data_warns(shared, source):
    db = gg.connect(shared / "data" / source)
    for suggestion in db.suggest(30):
        assert db.explain(suggestion).warnings == ()
        assert len(db.extract(suggestion, representation="cdup", preprocess=False)) > 0


@pytest.mark.parametrize("counted", [True, False])
def test_what_would_warn_is_corrected_or_left_out(monkeypatch, counted):
    if not counted:
        monkeypatch.setattr(ranking, "_COUNTED_ROWS", 0)
    rng = random.Random(6)
    places = [f"Cafe {name}" for name in ("Nord", "Luna", "Rio", "Kiel", "Oslo", "Bern")]
    visits = {
        "guest": [rng.choice(["Ann Lee", "ann lee", *(f"Guest {i}" for i in range(30))]) for _ in range(200)],
        "place": [rng.choice([place, place.upper(), place + " "]) for place in rng.choices(places, k=200)],
        "dishes": ["|".join(rng.sample(["soup", "pie", "tea"], rng.randint(1, 3))) for _ in range(200)],
    }
    db = gg.connect({"visit": visits})
    found = db.suggest()
    assert [s.title for s in found if db.explain(s).warnings or s.exact != counted] == []
    assert all("split(List, '|')" in s.query for s in found if "dishes" in s.query)
    assert list(db.extract(titled(found, "Places that share a guest"))) == sorted(map(str.lower, places))
    assert all(db.explain(s).condensed for s in found if s.kind == "shared")
    assert ("Guest", "ann lee") in db.extract(titled(found, "Guests and their places"))


@pytest.mark.parametrize(
    ("column", "stem"),
    [("homeTeamID", "home team"), ("Home Team Id", "home team"), ("l_partkey", "part"), ("paid", "paid"), ("id", "id")],
)
def test_stems(column, stem):
    assert names.stem(column) == stem


@pytest.mark.parametrize("many", ["people", "movies", "cities", "addresses", "boxes", "order lines", "courses"])
def test_plurals_come_back(many):
    assert names.singular(many) != many
    assert names.plural(names.singular(many)) == many


def test_titles_spell_out_abbreviations_and_make_no_plural_twice():
    rng = random.Random(0)
    rows = {name: [rng.randrange(60) for _ in range(200)] for name in ("franchID", "lgID", "tags")}
    found = gg.connect({"entry": rows}).suggest()
    assert "franchID" in titled(found, "Franchises that share a league").query
    assert titled(found, "Tags that share a franchise")
