"""The first line of the explorer's script: it reaches the same data as the explorer, and holds no password."""

import shutil
import tempfile
from pathlib import Path
from urllib.parse import quote, urlsplit

import pytest
from servers import running_server

import graphgenpy as gg
from graphgenpy._cli.file_flags import source
from graphgenpy._cli.parser import build_parser
from graphgenpy._database.sources.passwords import without_passwords
from graphgenpy._explorer.script import source_expression


def reconnect(given):
    """Returns the code for a source, and the database that the code opens."""
    with gg.connect(given) as db:
        code = source_expression(given, db)
    return code, eval(code, {"gg": gg})


@pytest.mark.parametrize(
    ("address", "expected"),
    [
        ("postgresql://ann:s3cret@db:5/shop?sslmode=verify-full", "postgresql://ann@db:5/shop?sslmode=verify-full"),
        ("postgresql://ann:s3?cr#et@a:1,[::1]:2/shop", "postgresql://ann@a:1,[::1]:2/shop"),
        ("postgresql://:s3cret@%2Frun%2Fpg/shop", "postgresql://%2Frun%2Fpg/shop"),
        ("postgresql:///shop?pass%77ord=s3@cret&host=/run&sslpassword=s3cret", "postgresql:///shop?host=/run"),
        ("mysql+pymysql://a%40n:s3@cr:et@db/shop", "mysql+pymysql://a%40n@db/shop"),
        ("mysql://db/shop?PassWd=s3cret&ssl_key=/k.pem", "mysql://db/shop?ssl_key=/k.pem"),
        ("mysql://db?allow_cleartext_passwords=true", "mysql://db?allow_cleartext_passwords=true"),
        (r"host=/run password = 'it\'s port=1' dbname='my shop'", "host=/run dbname='my shop'"),
        ("password=s3\\ cr\u00a0et=1 user=ann", "user=ann"),
        ("user='ann'password='s3cret'port=1", "user='ann' port=1"),
    ],
)
def test_an_address_loses_its_passwords_and_nothing_else(address, expected):
    assert without_passwords(address) == expected


@pytest.fixture
def socket_folder():
    """A folder that the server's user can write, with a path that is short enough for a socket."""
    folder = Path(tempfile.mkdtemp())
    folder.chmod(0o777)
    yield folder
    shutil.rmtree(folder)


@pytest.mark.server
def test_postgresql_on_a_unix_socket(socket_folder):
    with running_server(f"unix_socket_directories={socket_folder}") as url:
        port = urlsplit(url).port
        for address in (
            f"host={socket_folder} port={port} user=postgres password=s3cret options='-c search_path=shop'",
            f"postgresql://postgres:s3cret@/postgres?host={socket_folder}&port={port}&options=-c%20search_path%3Dshop",
            f"postgresql://postgres:s3cret@{quote(str(socket_folder), safe='')}:{port}?search_path=shop",
        ):
            code, db = reconnect(address)
            with db:
                assert "s3cret" not in code
                assert db._sql("SELECT inet_client_addr() IS NULL, current_setting('search_path')") == [
                    [(True, "shop")]
                ]
                assert f"host={socket_folder}&port={port}" in repr(db)


def test_mariadb_on_a_unix_socket(new_mariadb):
    url = new_mariadb("CREATE TABLE link (a int, b int)")
    with gg.connect(url) as db:
        [[(socket,)]] = db._sql("SELECT @@socket")
    code, db = reconnect(f"mariadb://root@{urlsplit(url).path}?unix_socket={socket}")
    with db:
        assert socket in code
        assert list(db.tables) == ["link"]


@pytest.mark.parametrize(
    "flags",
    [
        ["a*.csv"],
        ["a1.csv", "--no-header", "--columns", "x,y", "--null", "q", "--type", "x=text"],
        ["a1.csv", "--with-table", "more=a1.csv", "--with-table", "more=a2.csv"],
    ],
)
def test_files_are_read_with_the_flags_of_the_command_from_any_folder(flags, tmp_path, monkeypatch):
    (tmp_path / "a1.csv").write_text("p,q\n1,2\n")
    (tmp_path / "a2.csv").write_text("p,q\n3,4\n")
    monkeypatch.chdir(tmp_path)

    def contents(db):
        rows = {name: list(db.extract(f"Edges(A, B) :- {name}(A, B).").edges()) for name in db.tables}
        return rows, [table.columns for table in db.tables.values()]

    given = source(build_parser().parse_args(["explore", *flags]))
    with gg.connect(given) as db:
        expected = contents(db)
        code = source_expression(given, db)
    monkeypatch.chdir(tmp_path.parent)
    with eval(code, {"gg": gg}) as db:
        assert contents(db) == expected
