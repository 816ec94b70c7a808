"""`Database.suggest` proposes what a person would: no repeats or nonsense, but names, lists and windows in time."""

import datetime as dt
import json
import random
from collections import Counter
from itertools import combinations

import pytest
import rental_store

import graphgenpy as gg
from graphgenpy._database.suggest import lists, ranking, samples
from graphgenpy._database.suggest.schema import Schema


def by_title(db):
    """The suggestions, each of which must extract. A warning fails the test."""
    found = {suggestion.title: suggestion for suggestion in db.suggest()}
    for suggestion in found.values():
        with db.extract(suggestion, representation="cdup") as g:
            assert not suggestion.exact or g.number_of_edges() == suggestion.estimated_edges
    return found


def weights(db, suggestion):
    return {(u, v): w for u, v, w in db.extract(suggestion).edges(data="weight", default=1)}


def meetings(rows, meet):
    """The number of groups in which each two nodes meet, from rows of (node, group, times...)."""
    met = {
        (a[0], b[0], a[1]) for a, b in combinations(sorted(rows, key=lambda r: r[0]), 2) if a[1] == b[1] and meet(a, b)
    }
    return Counter((u, v) for u, v, _ in met if u != v)


def insert(table, rows):
    return f"INSERT INTO {table} VALUES {', '.join(repr(row).replace('None', 'NULL') for row in rows)};"


@pytest.mark.parametrize("sampled", [False, True])
def test_a_rental_store_has_no_repeats_and_no_nonsense(make_db, monkeypatch, sampled):
    if sampled:  # as if the tables were too large to read
        monkeypatch.setattr(samples, "_MOST_ROWS", 700)
        monkeypatch.setattr(ranking, "_COUNTED_ROWS", 0)
    db = make_db("sqlite", rental_store.script(0.2))
    found = by_title(db)
    assert {
        "Actors who share a film (in film_actor)",
        "Customers who share a film (in rental)",
        "Films that share a customer (in rental)",
        "Films that share a category (in film_category)",
        "Films that share a special feature (in film.special_features)",
    } <= set(found)
    nonsense = ("payment", "address", "city", "store", "staff", "language", "rental_id")
    assert [title for title in found if any(word in title for word in nonsense)] == []
    assert any(title.endswith("within a week (in rental)") for title in found)


def test_the_rows_decide_whether_a_table_repeats_another():
    rng = random.Random(1)

    def visits():
        return [(rng.randrange(100), rng.randrange(150)) for _ in range(500)]

    seen = visits()
    tables = {"seen": seen, "backup": seen[:480], "liked": seen[:200], "wished": visits()}
    columns = {
        name: dict(zip(("user_id", "film_id"), zip(*rows, strict=True), strict=True)) for name, rows in tables.items()
    }
    found = by_title(gg.connect(columns))
    for idea in ("Users who share a film", "Users and their films"):
        kept = {table for table in tables if f"{idea} (in {table})" in found}
        assert kept in ({"seen", "liked", "wished"}, {"backup", "liked", "wished"})


def test_a_code_and_a_name_beside_an_id_are_one_thing_with_that_name():
    rng = random.Random(2)
    items = rng.choices(range(60), k=400)
    sales = {
        "basket_id": rng.choices(range(120), k=400),
        "item_id": items,
        "item_code": [f"C{item}" for item in items],
        "item_name": [f"Item {item}" for item in items],
    }
    db = gg.connect({"sales": sales})
    found = by_title(db)
    assert len(found) == 3
    assert db.extract(found["Items that share a basket (in sales)"]).nodes.name(7) == "Item 7"


@pytest.mark.parametrize("column", ["company_name", "CompanyName", "firm"])
def test_nodes_get_their_names(column):
    rng = random.Random(3)
    firm = {"id": range(40), "city": ["Oslo"] * 40, column: [f"Firm {i}" for i in range(40)]}
    db = gg.connect({"firm": firm, "bid": {"firm_id": rng.choices(range(40), k=99), "lot_id": [*range(33)] * 3}})
    assert db.extract(by_title(db)["Firms that share a lot (in bid)"]).nodes.name(7) == "Firm 7"


def test_an_application_without_declared_keys():
    rng = random.Random(4)
    users = range(1, 81)
    db = gg.connect(
        {
            "auth_user": {"id": users, "username": [f"u{i}" for i in users]},
            "follows": {"follower_id": rng.choices(users, k=200), "followed_id": rng.choices(users, k=200)},
            "comments": {
                "user_id": (authors := rng.choices(users, k=300)),
                "commentable_type": (types := rng.choices(["Post", "Photo"], k=300)),
                "commentable_id": (ids := rng.choices(range(50), k=300)),
            },
        }
    )
    found = by_title(db)
    assert db.extract(found["Auth users linked from follower_id to followed_id (in follows)"]).nodes.name(7) == "u7"
    expected = meetings(zip(authors, zip(types, ids, strict=True), strict=True), lambda *_: True)
    assert weights(db, found["Users who share a commentable (in comments)"]) == expected


@pytest.mark.parametrize("engine", ["postgresql", "mariadb", "sqlite"])
def test_our_own_tables_are_left_out_and_the_users_are_not(make_db, engine):
    pairs = [(i % 7, i % 5) for i in range(20)]
    db = make_db(engine, f"CREATE TABLE old_edges (source integer, target integer); {insert('old_edges', pairs)}")
    before = db.suggest()
    db.store(db.extract(before[0]), "new")
    db.write_table("pairs", db.extract(before[0]))
    assert db.suggest() == before
    assert list(Schema(db).tables) == ["old_edges"]


def test_partitions_and_empty_children_give_way_to_their_parent(make_db, postgres_server):
    rng = random.Random(5)
    db = make_db(
        "postgresql",
        f"""
        CREATE TABLE person (id integer PRIMARY KEY, name text);
        CREATE TABLE visit (visitor integer, club_id integer, n integer) PARTITION BY RANGE (n);
        CREATE TABLE early PARTITION OF visit FOR VALUES FROM (0) TO (100) PARTITION BY RANGE (n);
        CREATE TABLE earliest PARTITION OF early (FOREIGN KEY (visitor) REFERENCES person) DEFAULT;
        CREATE TABLE late PARTITION OF visit DEFAULT;
        CREATE TABLE retired (since date) INHERITS (person);
        {insert("person", ((i, f"p{i}") for i in range(50)))}
        {insert("visit", ((rng.randrange(50), rng.randrange(60), n) for n in range(200)))}
        """,
    )
    assert list(Schema(db).tables) == ["person", "visit"]
    found = by_title(db)
    assert all(title.endswith("(in visit)") for title in found)
    assert db.extract(found["Visitors who share a club (in visit)"]).nodes.name(7) == "p7"


def tagged_posts():
    rng = random.Random(6)
    return [rng.sample([f"t{i}" for i in range(40)], rng.randint(1, 4)) for _ in range(80)]


def check_tags(db, posts):
    found = by_title(db)
    memberships = [(tag, post) for post, tags in enumerate(posts) for tag in tags]
    assert weights(db, found["Tags that share a post (in post.tags)"]) == meetings(memberships, lambda *_: True)
    return found


@pytest.mark.parametrize(
    "spell", ["; ".join, "|".join, ", ".join, repr, list, lambda tags: "".join(f"<{tag}>" for tag in tags)]
)
def test_a_cell_that_holds_a_list_is_split(spell):
    posts = tagged_posts()
    found = check_tags(gg.connect({"post": {"id": range(80), "tags": list(map(spell, posts))}}), posts)
    assert {"Posts that share a tag (in post.tags)", "Posts and their tags (in post.tags)"} < set(found)


def test_lists_in_a_table_without_a_key_on_each_database(make_db, engine):
    posts = tagged_posts()
    column, spell = {"postgresql": ("text[]", "{{{}}}"), "duckdb": ("text[]", "[{}]")}.get(engine, ("text", "{}"))
    rows = [(spell.format(",".join(tags)), 1.5) for tags in posts]
    check_tags(make_db(engine, f"CREATE TABLE post (tags {column}, score real); {insert('post', rows)}"), posts)


def test_a_list_of_ids_refers_to_their_table():
    rng = random.Random(7)
    dois = [f"10.1/{i}" for i in range(60)]
    cited = [rng.sample(dois[:i], min(i, 3)) for i in range(60)]
    db = gg.connect({"paper": {"id": dois, "cites": list(map(";".join, cited))}})
    edges = db.extract(by_title(db)["Papers linked by cites (in paper.cites)"]).edges()
    assert set(edges) == {(doi, other) for doi, others in zip(dois, cited, strict=True) for other in others}


def test_records_vectors_and_nested_json_are_not_split():
    rng = random.Random(8)
    film = {
        "id": range(80),
        "place": [f"Town {rng.randrange(20)}, State {rng.randrange(5)}" for _ in range(80)],
        "crew": [f'[{{"id": {i % 9}}}, {{"id": {i % 7}}}]' for i in range(80)],
        "embedding": [[rng.randrange(40) / 8 for _ in range(3)] for _ in range(80)],
    }
    assert list(by_title(gg.connect({"film": film}))) == ["Films that share a place"]


def test_a_bad_value_beyond_the_first_rows_spoils_only_its_own_graphs(monkeypatch):
    monkeypatch.setattr(lists, "_ROWS_TO_SPLIT", 50)
    post = {"id": range(81), "tags": [*map(json.dumps, tagged_posts()), "[oops"]}
    stay = {"guest_id": [row[0] for row in stays()], "room_id": [row[1] for row in stays()]}
    assert set(by_title(gg.connect({"post": post, "stay": stay}))) == set(by_title(gg.connect({"stay": stay})))


def stays():
    rng = random.Random(9)
    starts = [dt.date(2020, 1, 1) + dt.timedelta(rng.randrange(400)) for _ in range(300)]
    return [(rng.randrange(60), rng.randrange(30), start, start + dt.timedelta(rng.randrange(40))) for start in starts]


@pytest.mark.parametrize(
    ("engine", "held"),
    [
        ("postgresql", "timestamptz"),
        ("postgresql", "text"),
        ("mariadb", "datetime"),
        ("duckdb", "date"),
        ("sqlite", "timestamp"),
        ("sqlite", "text"),
        ("sqlite", "integer"),
    ],
)
def test_memberships_with_times_get_a_window_or_must_overlap(make_db, engine, held):
    def spell(day):
        return day and ((day - dt.date(1970, 1, 1)).days * 86400 if held == "integer" else str(day))

    rows = [(guest, room, start, None if i % 20 == 0 else end) for i, (guest, room, start, end) in enumerate(stays())]
    db = make_db(
        engine,
        f"""
        CREATE TABLE stay (guest_id integer, room_id integer, start_date {held}, end_date {held});
        CREATE TABLE meal (guest_id integer, cafe_id integer, updated_at {held}, eaten_at {held});
        {insert("stay", ((guest, room, spell(start), spell(end)) for guest, room, start, end in rows))}
        {insert("meal", ((59 - guest, room, spell(end), spell(start)) for guest, room, start, end in rows))}
        """,
    )
    found = by_title(db)
    overlapping = meetings(rows, lambda a, b: a[2] <= (b[3] or dt.date.max) and b[2] <= (a[3] or dt.date.max))
    assert weights(db, found["Guests who share a room at the same time (in stay)"]) == overlapping
    near = meetings([(59 - guest, *rest) for guest, *rest in rows], lambda a, b: abs(a[2] - b[2]).days <= 30)
    assert weights(db, found["Guests who share a cafe within 30 days (in meal)"]) == near


def test_the_time_of_an_order_is_that_of_its_lines():
    rng = random.Random(10)
    orders = {"id": range(300), "customer_id": [row[0] for row in stays()], "placed": [row[2] for row in stays()]}
    lines = {"order_id": rng.choices(range(300), k=600), "product_id": rng.choices(range(80), k=600)}
    db = gg.connect({"orders": orders, "lines": lines})
    bought = [(orders["customer_id"][o], p, orders["placed"][o]) for o, p in zip(*lines.values(), strict=True)]
    suggestion = by_title(db)["Customers who share a product within 30 days (in lines)"]
    assert weights(db, suggestion) == meetings(bought, lambda a, b: abs(a[2] - b[2]).days <= 30)
