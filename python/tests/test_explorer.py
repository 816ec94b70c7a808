"""The explorer's server: who it admits, its actions, and that it only reads."""

import datetime
import http.client
import json
import signal
import sqlite3
import subprocess
import sys
import threading
import time
import zipfile
from contextlib import closing, contextmanager
from io import BytesIO
from urllib.parse import urlsplit

import pytest

import graphgenpy as gg

pytest.importorskip("flask")
pytest.importorskip("pyvis")

from graphgenpy._explorer.script import source_expression
from graphgenpy._explorer.server import Server, _is_own_host
from graphgenpy._explorer.session import Session

CLUBS = """
    CREATE TABLE person (id bigint PRIMARY KEY, name text);
    CREATE TABLE club (id integer PRIMARY KEY, name text);
    CREATE TABLE member (person_id bigint REFERENCES person (id), club_id integer REFERENCES club (id));
    INSERT INTO person VALUES (1, 'Ann'), (2, 'Bo'), (9007199254740993, 'Jörn 李'), (4, 'Di');
    INSERT INTO club VALUES (1, 'chess'), (2, 'go');
    INSERT INTO member VALUES (1, 1), (2, 1), (1, 2), (2, 2), (9007199254740993, 2);
"""
SHARED = "Edges(A, B) :- member(A, C), member(B, C)."


@contextmanager
def serving(db):
    with closing(Server(Session(db, source_expression(db, db)))) as server:
        thread = threading.Thread(target=server.run)
        thread.start()
        try:
            yield server.url
        finally:
            server.stop()
            thread.join()


def fetch(url, method="GET", body=None, **headers):
    parts = urlsplit(url)
    with closing(http.client.HTTPConnection(parts.hostname, parts.port)) as connection:
        connection.request(
            method, parts.path, body and json.dumps(body), {"Content-Type": "application/json"} | headers
        )
        response = connection.getresponse()
        return response.status, response.read()


def finish(url, answer):
    while (report := json.loads(answer[1]))["state"] == "running":
        answer = fetch(f"{url}jobs/{report['job']}")
    return report


def act(url, action, **arguments):
    return finish(url, fetch(f"{url}actions/{action}", "POST", arguments))


def session(**tables):
    return Session(gg.connect(tables), "db")


def test_listens_on_loopback_and_refuses_a_request_without_the_token_or_for_another_host(make_db):
    db = make_db("sqlite", CLUBS)
    with serving(db) as url, serving(db) as other:
        root, token, _ = url.rsplit("/", 2)
        assert root.startswith("http://127.0.0.1:")
        assert fetch(url)[0] == fetch(url, Host="localhost:9")[0] == 200
        for prefix in ("", token[:-1] + "/", other.split("/")[-2] + "/"):
            for path in ("", "static/app.js", "vis-network.js", "jobs/1", "downloads/1"):
                assert fetch(f"{root}/{prefix}{path}")[0] == 403
            assert fetch(f"{root}/{prefix}actions/plan", "POST", {"query": SHARED})[0] == 403
        assert fetch(url, Host="example.org")[0] == fetch(url, Host="localhost.example.org")[0] == 403
        assert fetch(f"{url}static/../server.py")[0] == fetch(f"{url}actions/_view", "POST", {"number": 1})[0] == 404


def test_on_every_interface_addresses_pass_the_host_check_and_foreign_names_do_not():
    assert _is_own_host("192.0.2.7:80", "0.0.0.0") and _is_own_host("[::1]:80", "127.0.0.1")
    assert not _is_own_host("192.0.2.7:80", "127.0.0.1") and not _is_own_host("example.org", "0.0.0.0")


def test_a_busy_port_is_an_error_that_names_it(make_db):
    db = make_db("sqlite", CLUBS)
    with serving(db) as url, pytest.raises(OSError, match=f"port {urlsplit(url).port}.*Choose another"):
        Server(Session(db, ""), port=urlsplit(url).port)


def test_from_a_suggestion_to_the_reasons_for_an_edge_and_the_same_in_python(make_db, engine, capsys):
    explorer = Session(db := make_db(engine, CLUBS), source_expression(db, db))
    assert {(link["from"], link["to"]) for link in explorer.schema()["links"]} == {
        ("member", "person"),
        ("member", "club"),
    }
    query = next(s["query"] for s in explorer.suggestions() if s["title"].startswith("People who share a club"))
    drawn = explorer.extract(query)
    view, rows = drawn["view"], {node["label"]: node["row"] for node in drawn["picture"]["nodes"]}
    assert [drawn["summary"][name] for name in ("nodes", "edges", "isolated")] == [4, 3, 1]
    assert drawn["summary"]["histogram"]["bins"] == [(2, 2, 3)]
    assert [match["id"] for match in explorer.search(view, "JÖRN")] == ["9007199254740993"]
    link = explorer.why(view, rows["Ann"], rows["Bo"])
    assert (link["shared"], link["reasons"], link["properties"]) == ("2 clubs", ["chess", "go"], [("weight", "2")])
    assert not explorer.why(view, rows["Ann"], rows["Di"])["linked"]

    exec("\n".join([drawn["python"], explorer.node(view, rows["Bo"])["python"], link["python"]]), names := {})
    assert list(names["ranks"].values()) == [node["rank"] for node in drawn["picture"]["nodes"]]
    assert capsys.readouterr().out.endswith("[1, 2]\n")


def test_the_script_shows_no_password(new_postgres):
    url = urlsplit(new_postgres())
    address = f"postgresql://{url.username}:{url.password or 'hunter2'}@{url.hostname}:{url.port}{url.path}"
    with gg.connect(address) as db:
        assert f"postgresql://{url.username}@{url.hostname}" in source_expression(address, db)


def test_errors_come_with_their_place_and_sql_is_not_run(make_db):
    db = make_db("sqlite", CLUBS)
    before = db._backend.path.read_bytes()
    with serving(db) as url:
        report = act(url, "plan", query="\nEdges(A, B) :- members(A, B).")
        assert (report["state"], report["line"], report["column"]) == ("failed", 2, 16)
        assert act(url, "extract", query="DROP TABLE member")["state"] == "failed"
        assert "JSON" in act(url, "extract", query=SHARED, params="{year")["message"]
        assert "draw it again" in act(url, "node", view=9, row=0)["message"]
        named = "Nodes(A) :- person(A, $name)."
        found = act(url, "extract", query=named, params=json.dumps({"name": "'); DROP TABLE member; --"}))
        assert found["result"]["summary"]["nodes"] == 0
    assert db._backend.path.read_bytes() == before


def test_downloads_hold_the_whole_graph(make_db, tmp_path):
    with serving(make_db("sqlite", CLUBS)) as url:
        view = act(url, "extract", query=SHARED)["result"]["view"]

        def download(format):
            return fetch(url + act(url, "download", view=view, format=format)["result"]["url"])[1]

        assert sorted(zipfile.ZipFile(BytesIO(download("csv"))).namelist()) == ["graph.csv", "graph.nodes.csv"]
        (tmp_path / "g.ggraph").write_bytes(download("ggraph"))
        assert gg.load(tmp_path / "g.ggraph").number_of_edges() == 3
        assert "format must be" in act(url, "download", view=view, format="../x")["message"]


@pytest.mark.usefixtures("postgres_server")
def test_cancelling_stops_the_query_on_the_server(make_db):
    db = make_db("postgresql", "CREATE VIEW slow AS SELECT 1 AS a, 2 AS b FROM pg_sleep(200)")
    with serving(db) as url:
        started = json.loads(fetch(f"{url}actions/extract", "POST", {"query": "Edges(A, B) :- slow(A, B)."})[1])
        sleeping = "SELECT count(*) FROM pg_stat_activity WHERE wait_event = 'PgSleep' AND datname = current_database()"

        def comes_to(count):
            return any(time.sleep(0.05) or db._sql(sleeping) == [[(count,)]] for _ in range(400))

        assert comes_to(1)
        assert finish(url, fetch(f"{url}jobs/{started['job']}", "DELETE"))["state"] == "cancelled"
        assert comes_to(0)


def test_a_huge_graph_is_sampled_and_grows_from_any_node():
    explorer = session(member={"person": range(20_000), "club": [i % 2 for i in range(20_000)]})
    drawn = explorer.extract(SHARED)
    picture = drawn["picture"]
    assert (drawn["summary"]["edges"], drawn["summary"]["communities"]) == (10_000 * 9_999, False)
    assert len(picture["nodes"]) == 150
    assert 150 < len(picture["edges"]) <= 600 < picture["among"]
    assert all(u % 2 == v % 2 for u, v, _ in picture["edges"])

    shown = [node["row"] for node in picture["nodes"]]
    grown = explorer.grow(drawn["view"], 19_999, shown)
    added = {node["row"] for node in grown["nodes"]} - {*shown, 19_999}
    assert len(added) == 15
    assert added <= {u for u, v, _ in grown["edges"] if v == 19_999}


def test_a_sample_has_the_top_node_even_if_its_community_is_small():
    cliques = [(person, person // 30) for person in range(240)]
    star = [(person, leaf) for leaf in range(1001, 1011) for person in (1000, leaf)]
    people, clubs = zip(*cliques, *star, strict=True)
    drawn = session(member={"person": people, "club": clubs}).extract(SHARED)
    assert drawn["summary"]["top"][0]["id"] == "1000"
    assert "1000" in [node["id"] for node in drawn["picture"]["nodes"]]


def test_steps_through_a_collection_past_one_fetch():
    explorer = session(member={"person": range(120), "club": [i // 2 for i in range(120)]})
    query = f"% one per club\nFor member(_, C). {SHARED}"
    assert explorer.plan(query)["collection"] and not explorer.plan(SHARED)["collection"]
    for position, known, complete in ((0, 51, False), (49, 51, False), (50, 60, True), (59, 60, True)):
        drawn = explorer.extract(query, position=position)
        assert drawn["collection"] == {"key": str(position), "position": position, "known": known, "all": complete}
        assert [node["id"] for node in drawn["picture"]["nodes"]] == [str(2 * position), str(2 * position + 1)]
    exec(drawn["python"], names := {"db": explorer._db})
    assert list(names["g"].edges()) == [(118, 119)]
    with pytest.raises(ValueError, match="no more"):
        explorer.extract(query, position=60)


@pytest.mark.parametrize("weights", [[-1, 2], ["heavy", "light"], [float("inf"), 1.0], [None, 2.5], [0, 0]])
def test_any_weights_and_ids_can_be_drawn(weights):
    days = [datetime.date(2020, 1, day) for day in (1, 2, 3)]
    explorer = session(link={"a": days[:2], "b": days[1:], "w": weights})
    drawn = explorer.extract("Edges(A, B, weight = W) :- link(A, B, W).")
    assert len(json.loads(json.dumps(drawn, allow_nan=False))["picture"]["edges"]) == 2
    link = explorer.why(drawn["view"], 1, 0)
    assert (link["ends"], link["linked"]) == ((0, 1), True)
    exec(f"{drawn['python']}\n{link['python']}", {"db": explorer._db})


def test_the_command_prints_its_address_and_stops_at_ctrl_c(tmp_path):
    with closing(sqlite3.connect(tmp_path / "clubs.sqlite")) as connection:
        connection.executescript(CLUBS)
    code = (
        "import signal, sys; from graphgenpy._explorer import serve; "
        "signal.signal(signal.SIGINT, signal.default_int_handler); "  # a shell's background jobs ignore it
        "serve(sys.argv[1], open_browser=False)"
    )
    command = [sys.executable, "-c", code, tmp_path / "clubs.sqlite"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        try:
            url = next(line.strip() for line in process.stdout if "http://" in line)
            assert act(url, "extract", query=SHARED)["result"]["summary"]["edges"] == 3
        finally:
            process.send_signal(signal.SIGINT)
        assert process.wait() == 0
