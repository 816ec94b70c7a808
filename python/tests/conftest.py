"""Fixtures: throwaway servers, small databases on each engine, Spark, and the real data sets if they are here."""

import itertools
import sqlite3
from contextlib import closing

import pytest
from checkout import HAS_REAL_DATA, SHARED
from explained import explain_every_query
from servers import running_server
from spark_session import add_tables, spark_session

import graphgenpy as gg

_serial = itertools.count(1)
_MARKS_OF_FIXTURES = {
    "postgres_server": "server",
    "mariadb_server": "server",
    "own_server": "server",
    "browser": "browser",
    "shared": "real_data",
}


def pytest_itemcollected(item):
    """Mark what each test needs, so that `make check` can leave it out, and which tests are best run together."""
    for fixture, mark in _MARKS_OF_FIXTURES.items():
        if fixture in item.fixturenames:
            item.add_marker(mark)
    if hasattr(item, "callspec") and item.callspec.params.get("engine") in ("postgresql", "mariadb"):
        item.add_marker("server")
    # A worker takes a whole file, and one takes all of Spark's, since each JVM spends minutes on warming up.
    item.add_marker(pytest.mark.xdist_group("spark" if item.path.stem.startswith("test_spark") else item.path.stem))


@pytest.fixture(scope="session")
def shared():
    """The folder of public data sets and expected answers that sits beside the checkout."""
    if not HAS_REAL_DATA:
        pytest.skip("the real data sets are not here")
    return SHARED


@pytest.fixture
def explained(monkeypatch):
    """Fails a test whose queries have a warning in their plans. A warning from an extraction fails every test."""
    return explain_every_query(monkeypatch.setattr)


@pytest.fixture(scope="session")
def postgres_server():
    with running_server() as url:
        yield url


@pytest.fixture
def own_server():
    """A server that the test may crash, and bring back as a replica."""
    with running_server("wal_level=replica") as url:
        yield url


@pytest.fixture(scope="session")
def new_postgres(postgres_server):
    """Makes a database, runs a script in it, and returns its URL."""
    import psycopg

    def make(script=""):
        name = f"test{next(_serial)}"
        url = f"{postgres_server.rpartition('/')[0]}/{name}"
        for address, sql in ((postgres_server, f"CREATE DATABASE {name}"), (url, script)):
            with psycopg.connect(address, autocommit=True) as connection:
                connection.execute(sql)
        return url

    return make


@pytest.fixture(scope="session")
def mariadb_server():
    with running_server("-mariadb", "-awkward") as url:
        yield url


@pytest.fixture(scope="session")
def new_mariadb(mariadb_server):
    """Makes a database with the server's default collation, runs a script in it, and returns its URL."""
    import mariadb_scripts

    def make(script=""):
        name = f"test{next(_serial)}"
        url = f"{mariadb_server.rpartition('/')[0]}/{name}"
        mariadb_scripts.run(mariadb_server, f"CREATE DATABASE {name}")
        mariadb_scripts.run(url, script)
        return url

    return make


@pytest.fixture(params=["postgresql", "mariadb", "sqlite", "duckdb"])
def engine(request):
    return request.param


@pytest.fixture
def make_db(request, tmp_path):
    """Makes a database on an engine, runs a script in it, and connects to it."""

    def make(engine, script):
        source = tmp_path / f"test{next(_serial)}.{engine}"
        if engine in ("postgresql", "mariadb"):
            assert request.node.get_closest_marker("server"), "use the fixture `engine` or `postgres_server`"
            source = request.getfixturevalue("new_mariadb" if engine == "mariadb" else "new_postgres")(script)
        elif engine == "sqlite":
            with closing(sqlite3.connect(source)) as connection:
                connection.executescript(script)
        else:
            import duckdb

            with duckdb.connect(source) as connection:
                connection.execute(script)
            # Each job opens the file. That is far quicker while another reader keeps the database loaded.
            request.addfinalizer(duckdb.connect(source, read_only=True).close)
        db = gg.connect(source)
        request.addfinalizer(db.close)
        return db

    return make


@pytest.fixture(scope="module")
def spark(tmp_path_factory):
    with spark_session("local[2]", tmp_path_factory.mktemp("warehouse"), interpreted=True) as session:
        yield session


@pytest.fixture
def both(spark):
    """Extracts a query from some tables on Spark and locally."""
    import pyarrow as pa

    import graphgenpy.spark as ggs

    def extract(tables, query, **options):
        add_tables(spark, tables)
        with gg.connect({name: pa.table(columns) for name, columns in tables.items()}) as db:
            return ggs.extract(spark, query, **options), db.extract(query, **options)

    return extract
