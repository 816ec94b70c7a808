"""A job sees what the user's own DuckDB connection sees, and leaves the connection as it was."""

import datetime as dt
import threading
from decimal import Decimal

import duckdb
import pyarrow as pa
import pytest
from interrupts import interrupt

import graphgenpy as gg
from graphgenpy._database.sources.duckdb_waiting import wait_for

CLUBS = "Edges(A, B) :- member(A, C), member(B, C)."
ROWS = "FROM (VALUES (1, 'x'), (2, 'x'), (3, 'y')) t(person, club)"
OTHER_ROWS = "FROM (VALUES (7, 'x'), (8, 'x')) t(person, club)"
TABLE = f"CREATE TABLE member AS {ROWS};"

# One state for each place in which a job's statements can run.
STATES = {
    "plain": "SET TimeZone = 'Asia/Kathmandu'",
    "temporary": "SET TimeZone = 'America/Los_Angeles'; CREATE TEMP TABLE scratch (i int); SET VARIABLE v = 1",
    "settings": "SET TimeZone = 'Pacific/Auckland'; SET integer_division = true; SET default_order = 'desc'",
    "transaction": "SET TimeZone = 'Asia/Tokyo'; CREATE TABLE log (i int); BEGIN; INSERT INTO log VALUES (1)",
}
in_each_state = pytest.mark.parametrize("state", STATES.values(), ids=STATES)


@pytest.fixture
def connection():
    with duckdb.connect() as connection:
        yield connection


def edges(connection, query=CLUBS, data=False, **options):
    return list(gg.connect(connection).extract(query, **options).edges(data=data))


def state_of(connection):
    def rows(sql):
        return connection.sql(sql).fetchall()

    tables = rows("SELECT table_catalog, table_schema, table_name FROM information_schema.tables")
    return (
        set(rows("SELECT name, value FROM duckdb_settings() UNION ALL SELECT name, value FROM duckdb_variables()")),
        set(tables),
        rows("FROM log") if ("memory", "main", "log") in tables else None,
        rows("SELECT txid_current()") == rows("SELECT txid_current()"),
    )


@pytest.mark.parametrize(
    "script",
    [
        f"SET VARIABLE c = 'x'; CREATE VIEW member AS {ROWS} WHERE club = getvariable('c')",
        f"CREATE TABLE member AS {OTHER_ROWS}; CREATE TEMP TABLE Member AS {ROWS}",
        f"CREATE TABLE member AS {OTHER_ROWS}; CREATE TEMP VIEW member AS {ROWS}",
        f"CREATE MACRO c() AS 'y'; CREATE VIEW member AS {ROWS} WHERE club = c(); CREATE TEMP MACRO c() AS 'x'",
        f"CREATE TABLE member AS {OTHER_ROWS}; BEGIN; DELETE FROM member; INSERT INTO member {ROWS}",
        f"BEGIN; {TABLE}",
        f"{TABLE} CREATE SCHEMA s; USE s",
        f'CREATE TABLE member AS {OTHER_ROWS}; ATTACH \':memory:\' AS "a, b.c"; USE "a, b.c"; {TABLE}',
        f"CREATE SCHEMA r; CREATE SCHEMA s; CREATE SCHEMA t; CREATE TABLE s.member AS {ROWS}; "
        f"CREATE TABLE t.member AS {OTHER_ROWS}; SET search_path = 'r,s,t'",
        f"ATTACH ':memory:' AS o; CREATE TABLE o.member AS {ROWS}; SET search_path = 'memory.main,o.main'",
        f"CREATE SCHEMA memory.memory; USE memory.memory; {TABLE}",
        "SET integer_division = true; CREATE VIEW member AS SELECT i, i / 3 FROM range(1, 4) t(i)",
        "SET default_collation = 'nocase'; CREATE TABLE member AS FROM (VALUES (1, 'x'), (2, 'X'), (3, 'y'))",
        "BEGIN; CREATE TABLE member (p int, c text COLLATE noaccent); "
        "INSERT INTO member VALUES (1, 'e'), (2, 'é'), (3, 'E')",
        "SET TimeZone = 'Asia/Tokyo'; CREATE VIEW member AS SELECT i, CAST(CAST(t AS TIMESTAMPTZ) AS DATE) "
        "FROM (VALUES (1, '2024-01-01 23:00:00Z'), (2, '2024-01-02 01:00:00Z'), (3, '2024-01-02 23:00:00Z')) v(i, t)",
        f"{TABLE} SET TimeZone = 'Asia/Tokyo'; SET lock_configuration = true",
        f"{TABLE} SET enable_external_access = false; BEGIN",
    ],
)
def test_a_name_means_what_it_means_to_the_connection(connection, script):
    for statement in script.split(";"):  # some settings take effect when a statement is parsed
        connection.execute(statement)
    before = state_of(connection)
    assert edges(connection, postpone="all") == edges(connection, postpone="none") == [(1, 2)]
    assert state_of(connection) == before


@in_each_state
def test_attached_databases_are_named_like_schemas(connection, state):
    connection.execute(
        f"""ATTACH ':memory:' AS crm; CREATE TABLE crm.member AS {ROWS}; CREATE TABLE member AS {OTHER_ROWS};
        CREATE SCHEMA crm.old; CREATE TABLE crm.old.member AS {ROWS}; {state}"""
    )
    assert {"member", "crm.member", "crm.old.member"} <= set(gg.connect(connection).tables)
    assert edges(connection, 'Edges(A, B) :- crm.member(A, C), "crm.old".member(B, C), A < B.') == [(1, 2)]
    assert edges(connection) == [(7, 8)]


def test_a_schema_may_have_the_name_of_its_file(tmp_path):
    with duckdb.connect(tmp_path / "club.duckdb") as connection:
        connection.execute(f"CREATE SCHEMA club.club; CREATE TABLE club.club.member AS {ROWS}")
    db = gg.connect(tmp_path / "club.duckdb")
    assert db.tables["club.member"].rows == 3
    assert list(db.project("club.member", "person", "club").edges()) == [(1, 2)]
    assert any("club.member" in suggestion.query for suggestion in db.suggest())


EVENTS = """
    CREATE TABLE e AS SELECT 1 a, 2 b, TIMESTAMPTZ '2021-12-31 23:30:00Z' t, TIMESTAMP '2021-12-31 23:30:00' n,
        '2021-12-31 23:30:00+00' s, true f, CAST(5 AS HUGEINT) h, UUID '00000000-0000-0000-0000-000000000001' u,
        ['p, q', 'NULL', ''] l, INTERVAL 90 MINUTE i, CAST('k' AS ENUM('j', 'k')) k;
    INSERT INTO e SELECT 3, 4, '2022-01-01 00:30:00Z', '2022-01-01 00:30:00', 'x', false, 6, NULL, [], NULL, 'j';"""
QUERIES = [
    "Edges(A, B, T, N, F, H, U, L, I, K) :- e(A, B, T, N, S, F, H, U, L, I, K).",
    "Edges(A, B, y = year(T), h = hour(T), d = date(T), c = concat(T, ''), x = A / B) :- e(A, B, T).",
    "Edges(A, B) :- e(A, B, T), T < '2022-01-01'.",
    "Edges(A, B) :- e(A, B, T), T = '2021-12-31 23:30:00'.",
    "Edges(A, B) :- e(A, B, T, N), T = N.",
    "Edges(A, B) :- e(A, B, T, N), T <= N, T >= N.",
    "Edges(A, B) :- e(a: A, t: T), e(b: B, n: T).",
    "Edges(A, B) :- e(a: A, t: T), e(b: B, s: T).",
]


@pytest.fixture(scope="module")
def edges_under_plain_settings():
    with duckdb.connect() as connection:
        connection.execute(EVENTS + "SET TimeZone = 'UTC'")
        expected = [edges(connection, query, data=True) for query in QUERIES]
    assert [expected[1][0][2][name] for name in "yhdx"] == [2021, 23, dt.date(2021, 12, 31), 0.5]
    assert all(expected)
    return expected


@pytest.mark.parametrize(
    "state",
    [
        *STATES.values(),
        "SET Calendar = 'hebrew'; SET TimeZone = 'Asia/Jerusalem'",
        "SET arrow_lossless_conversion = true",
        "SET arrow_output_version = '1.5'; SET arrow_output_list_view = true",
        "CREATE TEMP MACRO year(t) AS 0",
    ],
)
def test_settings_do_not_change_what_a_query_means(connection, state, edges_under_plain_settings):
    connection.execute(EVENTS + "SET TimeZone = 'UTC'")
    connection.execute(state)
    assert [edges(connection, query, data=True) for query in QUERIES] == edges_under_plain_settings


@in_each_state
def test_an_error_leaves_the_connection_as_it_was(connection, state):
    connection.execute(TABLE + state)
    before = state_of(connection)
    with pytest.raises(gg.SourceError, match="x"):
        edges(connection, "Edges(A, B) :- member(A, C), member(B, C), date(C) > '2020-01-01'.")
    assert state_of(connection) == before


@in_each_state
def test_ctrl_c_leaves_the_connection_as_it_was(connection, state):
    connection.execute(f"CREATE VIEW endless AS SELECT range % 2 a, 2 b FROM range(1000000000000); {state}")
    before = state_of(connection)
    interrupt(gg.connect(connection).extract, "Edges(A, B) :- endless(A, B).")
    assert state_of(connection) == before


def test_work_does_not_outlive_a_ctrl_c_that_comes_as_its_thread_starts(connection, monkeypatch):
    began, ended, start = threading.Event(), threading.Event(), threading.Thread.start

    def work():
        began.set()
        try:
            connection.sql("SELECT sum(range) FROM range(1000000000000)").fetchall()
        finally:
            ended.set()

    def start_and_press(thread):
        start(thread)
        began.wait()
        raise KeyboardInterrupt

    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(threading.Thread, "start", start_and_press)
        wait_for(connection, work)
    assert ended.is_set()


@in_each_state
@pytest.mark.parametrize("fetched", [0, 1, 5000])
def test_unread_rows_can_still_be_fetched(connection, state, fetched):
    connection.execute(TABLE + state)
    connection.execute("SELECT range AS i, [1.5, NULL] AS l, NULLIF('a', 'a') AS \"n n\" FROM range(5000)")
    columns = connection.description
    for _ in range(fetched):
        connection.fetchone()
    assert edges(connection) == [(1, 2)]
    assert connection.description == columns
    assert connection.fetchall() == [(i, [Decimal("1.5"), None], None) for i in range(fetched, 5000)]


def test_too_many_unread_rows_are_dropped_with_a_warning(connection):
    connection.execute(TABLE + "FROM range(1000000000000)")
    with pytest.warns(gg.GraphGenWarning, match="unread rows"):
        assert edges(connection) == [(1, 2)]


def test_a_result_that_was_read_whole_is_no_obstacle(connection):
    connection.execute(TABLE + "FROM member").df()
    assert edges(connection) == [(1, 2)]


@in_each_state
def test_the_connection_is_the_users_between_the_graphs_of_extract_each(connection, state):
    connection.execute(f"CREATE TABLE member AS {ROWS} UNION VALUES (4, 'y'); CREATE TABLE seen (c text); {state}")
    before = state_of(connection)
    for club, g in gg.connect(connection).extract_each(f"For member(_, C). {CLUBS}"):
        assert state_of(connection) == before
        assert len(list(g.edges())) == 1
        connection.execute("INSERT INTO seen VALUES (?)", [club])
    assert sorted(connection.sql("FROM seen").fetchall()) == [("x",), ("y",)]


def test_string_views_are_read_or_refused(connection):
    connection.execute(TABLE + "SET arrow_output_version = '1.5'; SET produce_arrow_string_view = true")
    if duckdb.__version__.startswith("1."):
        with pytest.raises(gg.SourceError, match="produce_arrow_string_view"):
            edges(connection)
    else:
        assert edges(connection) == [(1, 2)]


def test_registered_frames_are_seen_inside_a_transaction(connection):
    connection.register("member", pa.table({"person": [1, 2, 3], "club": ["x", "x", "y"]}))
    connection.begin()
    assert edges(connection) == [(1, 2)]
    connection.commit()


def test_an_aborted_or_closed_connection_is_an_error(connection):
    db = gg.connect(connection.execute(TABLE + "BEGIN"))
    with pytest.raises(duckdb.Error):
        connection.execute("SELECT error('stop')").fetchall()
    with pytest.raises(gg.SourceError, match="ROLLBACK"):
        db.extract(CLUBS)
    connection.close()
    with pytest.raises(gg.SourceError, match="closed"):
        db.extract(CLUBS)
