"""Extraction through poolers, with few rights, beside writers, and when it is cut off."""

import os
import shutil
import signal
import socket
import subprocess
import tempfile
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path
from urllib.parse import urlsplit

import psycopg
import pytest

import graphgenpy as gg

TABLES = """
    CREATE TABLE person (id integer PRIMARY KEY); INSERT INTO person VALUES (1), (2), (3);
    CREATE TABLE m (a integer, p integer); INSERT INTO m VALUES (1, 10), (2, 10), (2, 11), (3, 11);
"""
STALLS = """
    CREATE VIEW stalls AS SELECT i AS a, i / 9 AS p FROM generate_series(1, 60000) i
    WHERE CASE WHEN i = 50000 THEN pg_sleep(200) IS NOT NULL ELSE true END
"""
SHARED = "Edges(A, B) :- m(A, P), m(B, P)."
EDGES = [(1, 2), (2, 3)]


def wait_until(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.01)


def waiting_on(connection, event):
    sql = "SELECT count(*) FROM pg_stat_activity WHERE datname = current_database() AND wait_event = %s"
    return connection.execute(sql, [event]).fetchone()[0]


def use_every_kind_of_read(db):
    query = "Nodes(A) :- person(A). Edges(A, B, weight = newman(P)) :- m(A, P), m(B, P), P in $groups."
    for postpone in ("auto", "none"):
        g = db.extract(query, params={"groups": range(100)}, postpone=postpone)
        assert (list(g.edges()), g.why(1, 2)) == (EDGES, [10])
    assert [list(g.edges()) for _, g in db.extract_each("For m(_, P)." + SHARED)] == [[edge] for edge in EDGES]
    assert db.explain(SHARED).estimated_nodes == 3
    assert db.tables["person"].keys == (("id",),)


@pytest.fixture
def pooled(new_postgres):
    """The URL of a database behind a PgBouncer that shares one connection, a transaction at a time."""
    program = shutil.which("pgbouncer") or shutil.which("pgbouncer", path="/usr/sbin")
    if program is None:
        pytest.skip("PgBouncer is not installed")
    server = urlsplit(new_postgres(TABLES))
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]

    def listening():
        with socket.socket() as client:
            return client.connect_ex(("127.0.0.1", port)) == 0

    with tempfile.TemporaryDirectory() as folder:
        os.chmod(folder, 0o755)
        settings = Path(folder, "pgbouncer.ini")
        settings.write_text(
            f"[databases]\npooled = host=127.0.0.1 port={server.port} dbname={server.path[1:]} user=postgres\n"
            f"[pgbouncer]\nlisten_addr = 127.0.0.1\nlisten_port = {port}\nunix_socket_dir =\nauth_type = any\n"
            "pool_mode = transaction\ndefault_pool_size = 1\n"
        )
        settings.chmod(0o644)
        unprivileged = ["--user", "nobody"] if os.geteuid() == 0 else []  # it does not run as root
        with subprocess.Popen([program, "--quiet", *unprivileged, settings]) as process:
            try:
                wait_until(lambda: process.poll() is not None or listening())
                yield f"postgresql://postgres@127.0.0.1:{port}/pooled"
            finally:
                process.kill()


def test_pgbouncer_in_transaction_mode(pooled):
    state = """SELECT pg_backend_pid(), (SELECT count(*) FROM pg_prepared_statements), pg_my_temp_schema(),
        current_setting('jit'), current_setting('TimeZone'), current_setting('transaction_read_only')"""
    with psycopg.connect(pooled, autocommit=True, prepare_threshold=None) as neighbour:
        before = neighbour.execute(state).fetchone()
        with gg.connect(pooled) as first, gg.connect(pooled) as second:
            for db in (first, second, first):
                use_every_kind_of_read(db)
        assert neighbour.execute(state).fetchone() == before


def test_a_role_with_only_select_on_a_read_only_database(new_postgres):
    url = new_postgres(TABLES + "CREATE TABLE secret (a integer, p integer);")
    database = urlsplit(url).path[1:]
    reader = f"{database}_reader"
    with psycopg.connect(url, autocommit=True) as owner:
        owner.execute(f"""
            CREATE ROLE {reader} LOGIN; GRANT SELECT ON person, m TO {reader};
            REVOKE TEMPORARY ON DATABASE {database} FROM PUBLIC; REVOKE CREATE ON SCHEMA public FROM PUBLIC;
            ALTER DATABASE {database} SET default_transaction_read_only = on""")
    with gg.connect(url.replace("postgres@", f"{reader}@")) as db:
        with pytest.raises(gg.SourceError, match="secret.*SELECT"):
            db.extract("Edges(A, B) :- secret(A, B).")
        use_every_kind_of_read(db)


def test_rows_written_during_an_extraction_are_not_seen(new_postgres):
    url = new_postgres(TABLES + "CREATE VIEW gated AS SELECT id FROM person, pg_advisory_xact_lock_shared(1);")
    query = "Nodes(A) :- gated(A)." + SHARED
    with gg.connect(url) as db, ThreadPoolExecutor() as pool, psycopg.connect(url, autocommit=True) as writer:
        writer.execute("SELECT pg_advisory_lock(1)")
        extraction = pool.submit(db.extract, query)
        wait_until(lambda: waiting_on(writer, "advisory"))
        writer.execute("INSERT INTO person VALUES (4); INSERT INTO m VALUES (4, 11); DELETE FROM m WHERE a = 1")
        writer.execute("SELECT pg_advisory_unlock(1)")
        g = extraction.result()
        assert (list(g.edges()), g.stats().dropped_rows) == (EDGES, 0)
        assert list(db.extract(query).edges()) == [(2, 3), (2, 4), (3, 4)]


def test_a_connection_that_drops_mid_stream_gives_no_graph(new_postgres):
    url = new_postgres(TABLES + STALLS)
    with gg.connect(url) as db, ThreadPoolExecutor() as pool, psycopg.connect(url, autocommit=True) as admin:
        extraction = pool.submit(db.extract, SHARED.replace("m(", "stalls("))
        wait_until(lambda: waiting_on(admin, "PgSleep"))
        admin.execute(
            "SELECT pg_terminate_backend(pid) FROM pg_stat_activity "
            "WHERE datname = current_database() AND wait_event = 'PgSleep'"
        )
        with pytest.raises(gg.SourceError, match="lost"):
            extraction.result()
        assert list(db.extract(SHARED).edges()) == EDGES


def interrupt(call, when):
    """Press Ctrl-C once a condition holds, during a call that would otherwise outlast the test's time limit."""

    def press():
        wait_until(when)
        os.kill(os.getpid(), signal.SIGINT)

    previous, finger = signal.signal(signal.SIGINT, signal.default_int_handler), threading.Thread(target=press)
    finger.start()
    try:
        with pytest.raises(KeyboardInterrupt):
            call()
    finally:
        finger.join()
        signal.signal(signal.SIGINT, previous)


def test_a_server_that_is_killed_mid_stream_and_comes_back_as_a_replica(own_server):
    def is_replica():
        with suppress(psycopg.Error), psycopg.connect(own_server) as connection:
            return connection.execute("SELECT pg_is_in_recovery()").fetchone()[0]

    with gg.connect(own_server) as db, ThreadPoolExecutor() as pool:
        with psycopg.connect(own_server, autocommit=True) as admin:
            admin.execute(TABLES + STALLS)
            admin.execute("CHECKPOINT")
            Path(admin.execute("SHOW data_directory").fetchone()[0], "standby.signal").touch(0o666)
            extraction = pool.submit(db.extract, SHARED.replace("m(", "stalls("))
            wait_until(lambda: waiting_on(admin, "PgSleep"))
            (process,) = admin.execute("SELECT pid FROM pg_stat_activity WHERE wait_event = 'PgSleep'").fetchone()
        os.kill(process, signal.SIGKILL)  # which takes the whole server through recovery
        with pytest.raises(gg.SourceError, match="lost"):
            extraction.result()
        wait_until(is_replica)
        use_every_kind_of_read(db)
        with pytest.raises(gg.SourceError, match="read-only|read.write"):
            db.store(db.extract(SHARED), "g")


def test_ctrl_c_cancels_the_servers_query(new_postgres):
    url = new_postgres(TABLES + "CREATE VIEW slow AS SELECT a, p FROM m, pg_sleep(3600);")
    with gg.connect(url) as db, psycopg.connect(url, autocommit=True) as admin:
        earlier = db.extract(SHARED)
        interrupt(lambda: db.extract("Edges(A, B) :- slow(A, B)."), when=lambda: waiting_on(admin, "PgSleep"))
        wait_until(lambda: not waiting_on(admin, "PgSleep"))
        assert list(earlier.edges()) == list(db.extract(SHARED).edges()) == EDGES


@pytest.mark.parametrize("embedded", ["sqlite", "duckdb"])
def test_ctrl_c_stops_an_embedded_database(make_db, embedded):
    endless = "WITH RECURSIVE s(i) AS (SELECT 1 UNION ALL SELECT 1 FROM s) SELECT i AS a, i AS p FROM s WHERE i = 0"
    db = make_db(embedded, f"{TABLES} CREATE VIEW slow AS {endless};")
    earlier, soon = db.extract(SHARED), time.monotonic() + 0.5
    interrupt(lambda: db.extract("Edges(A, B) :- slow(A, B)."), when=lambda: time.monotonic() > soon)
    assert list(earlier.edges()) == list(db.extract(SHARED).edges()) == EDGES
