"""The `graphgenpy` command."""

import csv
import json
import signal
import subprocess
import sys
import urllib.request

import networkx as nx
import pytest

import graphgenpy as gg
from graphgenpy._cli import main

RULES = "Edges(A, B) :- member(A, C), member(B, C)."
COMMAND = [sys.executable, "-m", "graphgenpy"]


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    """Runs the command beside member.csv, and returns its standard output and error."""
    monkeypatch.chdir(tmp_path)
    (tmp_path / "member.csv").write_text("person,club\nann,1\nbo,1\n=cy,1\n=cy,2\ndi,2\n")

    def run(*argv, status=0):
        assert main(argv) == status
        return capsys.readouterr()

    return run


def test_demo_prints_both_sizes_and_the_top_nodes(run):
    out = run("demo", "--scale", "0.01").out
    assert "1,000 nodes" in out
    assert "Condensed:" in out
    assert "Expanded:" in out
    assert out.count("  Author ") == 5


def test_tables_and_explain(run):
    assert run("tables", "member.csv").out == "member(person, club)  % 5 rows\n"
    assert "SELECT" in run("explain", "member.csv", RULES, "--postpone", "all").out


def test_flags_say_how_to_read_files(run, tmp_path):
    (tmp_path / "b-1.txt").write_text('Baskets\n!old\n"tea\tjam\n')
    (tmp_path / "b-2.txt").write_text("Baskets\nsalt\n")
    flags = ("--lists", "--sep", "\\t", "--skip", "1", "--comment", "!", "--quote", "")
    assert run("tables", "b-*.txt", *flags).out == "b(line, items)  % 2 rows\n"
    flags = ("--no-header", "--columns", "a,b", "--type", "b=text", "--with-table", "m=mem*.csv")
    assert run("tables", "member.csv", *flags).out == "member(a, b)  % 6 rows\nm(a, b)  % 6 rows\n"
    assert "--skip is for table files" in run("tables", "host=localhost", "--skip", "1", status=1).err


def test_each_suggestion_is_a_query_that_runs(run):
    db = gg.demo(0.01)
    suggestions = run("suggest", str(db._backend.path), "--limit", "3").out.strip().split("\n\n")
    assert len(suggestions) == 3
    assert all(db.extract(text).number_of_edges() > 0 for text in suggestions)


def test_extract_takes_a_query_file_and_parameters(run, tmp_path):
    (tmp_path / "club.dl").write_text("Edges(A, B) :- member(A, C), member(B, C), C = $club.", encoding="utf-16")
    out, err = run("extract", "member.csv", "club.dl", "-p", "club=2", "-o", "g.graphml")
    assert (out, err) == ("", "wrote 2 nodes to g.graphml\n")
    assert list(nx.read_graphml("g.graphml").edges) == [("=cy", "di")]


def test_run_prints_csv_for_nodes_and_json_otherwise(run):
    run("extract", "member.csv", RULES, "-o", "g.ggraph", "--representation", "bitmap")
    assert gg.load("g.ggraph").stats().representation == "bitmap"
    assert run("run", "degree", "g.ggraph").out == "id,degree\n'=cy,3\nann,2\nbo,2\ndi,1\n"
    assert run("run", "bfs", "g.ggraph", "-p", "source=di", "--top", "1").out.endswith("\nann,2\n")
    path = run("run", "shortest_path", "g.ggraph", "-p", "u=ann", "-p", "v=di").out
    assert json.loads(path) == {"shortest_path": ["ann", "=cy", "di"]}
    rows = list(csv.DictReader(run("run", str(gg.Plugin("pagerank").path), "g.ggraph").out.splitlines()))
    assert [float(row["pagerank"]) for row in rows] == pytest.approx(gg.load("g.ggraph").pagerank().to_numpy())


@pytest.mark.parametrize(
    ("argv", "cause"),
    [
        (["tables", "missing.sqlite"], "missing.sqlite"),
        (["explain", "member.csv", "missing.dl"], "missing.dl"),
        (["explain", "member.csv", "Edges(A, B) :- membr(A, B)."], "member"),
        (["extract", "member.csv", RULES, "-o", "g.xyz"], "graphml"),
        (["extract", "member.csv", RULES, "-o", "no/such/g.gml"], "no/such"),
        (["run", "degree", "member.csv"], "snapshot"),
        (["run", "pagerang", "g.ggraph"], "pagerank"),
        (["run", "bfs", "g.ggraph"], "source"),
        (["run", "missing.wasm", "g.ggraph"], "missing.wasm"),
        (["plugin", "new", "member.csv"], "exists already"),
    ],
)
def test_an_error_is_one_message_and_a_status(run, argv, cause):
    run("extract", "member.csv", RULES, "-o", "g.ggraph")
    out, err = run(*argv, status=1)
    assert out == ""
    assert err.startswith("graphgenpy: ")
    assert cause in err


def test_a_reader_that_stops_early_is_no_error(tmp_path):
    gg.connect({"m": {"a": range(100_000), "c": [0] * 100_000}}).project("m", "a", "c").save(tmp_path / "g.ggraph")
    argv = [*COMMAND, "run", "degree", tmp_path / "g.ggraph"]
    with subprocess.Popen(argv, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        assert process.stdout.readline() == b"id,degree\n"
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == (b"", 0)


def test_explore_serves_until_ctrl_c(run):
    argv = [*COMMAND, "explore", "member.csv", "--no-browser"]
    restore = lambda: signal.signal(signal.SIGINT, signal.default_int_handler)  # noqa: E731
    with subprocess.Popen(argv, stdout=subprocess.PIPE, text=True, preexec_fn=restore) as process:
        try:
            url = next(line.strip() for line in process.stdout if "http://127.0.0.1:" in line)
            opener = urllib.request.build_opener(urllib.request.ProxyHandler({}), urllib.request.HTTPCookieProcessor())
            assert b"GraphGen" in opener.open(url).read()
        finally:
            process.send_signal(signal.SIGINT)
        assert process.wait(10) == 0


def written_edges(path="out.ggraph"):
    return list(gg.load(path).edges(data="weight"))


def test_project_splits_cells_and_joins_columns(run, tmp_path):
    rows = ["first,last,year,songs,tags", 'A,X,1,s;t;u,"[1,2]"', "B,X,1,t; s,[2]", "C,Y,2,s,[3]"]
    (tmp_path / "set.csv").write_text("\n".join(rows))

    def project(*flags):
        assert "warning" not in run("project", "set.csv", "set", "-o", "out.ggraph", *flags).err
        return written_edges()

    songs = ("--split", "songs=;")
    assert project("--node", "songs", *songs, "--min-weight", "2") == [("s", "t", 2)]
    assert project("--node", "songs", *songs, "--weight", "newman", "--max-group-size", "2") == [("s", "t", 1)]
    assert project("--node", "first", "--via", "tags", "--split", "tags") == [("A", "B", None)]
    assert project("--node", "first", "--node", "last", "--via", "year", "--via", "songs", *songs) == [
        ("A|X", "B|X", None)
    ]
    unsplit = subprocess.run(
        [*COMMAND, "project", "set.csv", "set", "--node", "first", "--via", "songs", "-o", "g.gml"],
        capture_output=True,
        text=True,
    )
    assert "With project, add --split 'songs=;'." in unsplit.stderr


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (("--node", "person"), "--split 'person=;'"),
        (("--node", "person", "--split", "club=;"), "no --node or --via"),
        (("--node", "person", "--via", "club", "--weight", "dot"), "with --value"),
        (("--node", "person", "--time", "club", "--within", "1min"), "seconds, or --within 60000 if"),
        (("--node", "person", "--time", "club", "--within", "1", "--backbone"), "use --backbone disparity"),
        (("--node", "person", "--via", "club", "--alpha", "0.1"), "add --backbone"),
        (("--node", "person", "--via", "club", "--mutual"), "with --top-k"),
        (("--node", "person", "--via", "club", "--by", "size"), "--by names the weight"),
        (("--node", "person", "--via", "club", "--min-weight", "2", "--max-weight", "1"), "more than --max-weight"),
    ],
)
def test_project_explains_flags_that_do_not_fit(run, flags, message):
    assert message in run("project", "member.csv", "member", "-o", "out.ggraph", *flags, status=1).err


def test_one_command_goes_from_a_table_to_a_thinned_graph_for_gephi(run, tmp_path):
    rows = [f"p{person},{club}" for person in range(12) for club in range(30) if (person * club + person // 3) % 4 == 0]
    (tmp_path / "member.csv").write_text("\n".join(["person,club", *rows]))
    rules = "Edges(A, B, weight = count(C), alike = cosine(C)) :- member(A, C), member(B, C)."
    g = gg.connect("member.csv").extract(rules)
    extract, project = (
        ("extract", "member.csv", rules),
        ("project", "member.csv", "member", "--node=person", "--via=club"),
    )
    for command, flags, expected in [
        (extract, "--backbone --alpha 0.3", g.backbone(alpha=0.3)),
        (extract, "--backbone disparity --alpha 0.35 --by alike", g.backbone("disparity", 0.35, weight="alike")),
        (extract, "--top-k 2 --by alike", g.top_k(2, "alike")),
        (extract, "--min-weight 8 --max-weight 14", g.filter_edges(8, 14)),
        (project, "--top-k 2 --mutual", g.top_k(2, mutual=True)),
        (
            project,
            "--backbone fixedrow --correction bh --min-weight 8",
            g.backbone("fixedrow", 0.05, "bh").filter_edges(8),
        ),
    ]:
        said = run(*command, *flags.split(), "-o", "thin.gexf").err
        assert f"{len(g)} nodes and {expected.number_of_edges()} edge" in said
        found, wanted = nx.read_gexf("thin.gexf"), expected.to_networkx()
        assert 0 < len(found.to_directed().edges) < 2 * g.number_of_edges()
        assert found.edges == wanted.edges
        for u, v, properties in wanted.edges(data=True):
            assert found[u][v]["weight"] == properties["weight"]
            assert found[u][v].get("p_value") == properties.get("p_value")


def test_project_links_rows_by_time_and_weighs_them_by_values(run, tmp_path):
    rows = ["a,1,2024-01-01 10:00,1,3,2", "b,1,2024-01-01 10:01,4,5,3", "c,1,2024-01-01 12:00,5,9,4"]
    (tmp_path / "visit.csv").write_text("\n".join(["who,place,at,first,last,stars", *rows]))

    def edges(*flags):
        run("project", "visit.csv", "visit", "--node", "who", *flags, "-o", "g.ggraph")
        return list(gg.load("g.ggraph").edges(data="weight"))

    assert edges("--via", "place", "--time", "at", "--within", "60s") == [("a", "b", None)]
    assert edges("--time", "at", "--within", "0.5 minutes") == []
    assert edges("--time", "first", "--within", "1") == edges("--during", "first", "last") == [("b", "c", None)]
    assert edges("--via", "place", "--value", "stars", "--weight", "dot", "--min-weight", "9") == [("b", "c", 12)]


def test_durations_and_combine(run, tmp_path):
    (tmp_path / "call.csv").write_text("a,b,at\nx,y,2024-01-01 10:00\ny,x,2024-01-01 11:30\ny,x,2024-01-01 11:31\n")
    rules = "Edges(A, B, weight = count(*)) :- call(A, B, T), timestamp(T) <= timestamp('2024-01-01 10:00:00') + $span."
    flags = ("--duration", "span=1.5 hours", "--no-directed", "--combine", "sum")
    run("extract", "call.csv", rules, *flags, "-o", "out.ggraph")
    assert written_edges() == [("x", "y", 2)]
    assert "Undirected" in run("explain", "call.csv", rules, *flags).out


@pytest.mark.parametrize(
    ("argv", "message"),
    [
        (("explain", "member.csv", RULES, "--duration", "span=2 months"), "days, weeks"),
        (("explain", "member.csv", RULES, "--duration", f"span={10**12} days"), "292 years"),
        (("project", "member.csv", "member", "-o", "g.gml", "--node", "club", "--split", "club="), "in quotes"),
        (("project", "member.csv", "member", "-o", "g.gml", "--node", "club", "--within", "1 month"), "weeks, or ms"),
        (("extract", "member.csv", RULES, "-o", "g.gml", "--backbone", "--alpha", "5"), "at most 1"),
        (("extract", "member.csv", RULES, "-o", "g.gml", "--top-k", "ten"), "whole number"),
    ],
)
def test_a_malformed_value_is_a_wrong_usage(capsys, argv, message):
    with pytest.raises(SystemExit, match="2"):
        main(argv)
    assert message in capsys.readouterr().err
