"""A forked child never hangs: what needs the engine says to use `spawn`, and the rest works."""

import os
import pickle
import signal
import subprocess
import sys
import textwrap

import pytest

import graphgenpy as gg

pytestmark = pytest.mark.skipif(not hasattr(os, "fork"), reason="there is no fork")

PROLOGUE = """
import gc, multiprocessing, os, pickle, sys, threading, warnings
from concurrent.futures import ProcessPoolExecutor
import graphgenpy as gg

warnings.simplefilter("ignore", DeprecationWarning)  # of forking with threads, which is the point
TABLES = {"m": {"a": [f"n{i}" for i in range(300)], "c": [i % 2 for i in range(300)]}}
EACH = "For m(_, C). Edges(A, B) :- m(A, C), m(B, C), A != 'x'."

def count(g):
    return g.number_of_edges()

def same(thing):
    return thing

def is_refused(call):
    try:
        call()
    except gg.GraphGenError as error:
        return "'spawn'" in str(error)
    return False

def in_child(call):
    "Run a call in a child that then exits as a program does, through its finalizers and exit handlers."
    if (child := os.fork()) == 0:
        call()
        sys.exit()
    assert os.waitpid(child, 0)[1] == 0
"""


def run(tmp_path, body):
    script = tmp_path / "script.py"
    main = textwrap.indent(textwrap.dedent(body), "    ")
    script.write_text(f"{PROLOGUE}\nif __name__ == '__main__':{main}\n    print('ended')\n")
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen([sys.executable, script], cwd=tmp_path, start_new_session=True, **pipes) as process:
        try:
            said, complaints = process.communicate(timeout=90)
        except subprocess.TimeoutExpired:
            os.killpg(process.pid, signal.SIGKILL)
            pytest.fail("it hangs")
    assert said == "ended\n", complaints
    assert "Exception ignored" not in complaints


def test_a_graph_sent_to_a_forked_worker_fails_in_the_task(tmp_path):
    run(tmp_path, """
        g = gg.connect(TABLES).project("m", "a", "c")
        ranks = g.pagerank()
        context = multiprocessing.get_context("fork")
        with context.Pool(2) as pool:
            assert is_refused(lambda: pool.map(count, [g, g]))
            assert is_refused(lambda: pool.apply(gg.Graph.is_directed, [g]))
            assert count(pool.apply(same, [g])) == count(g)
            assert "spawn" in pool.apply(repr, [g])
            assert pool.apply(dict, [ranks]) == dict(ranks)
            assert pool.apply(gg.NodeValues.top, [ranks]) == ranks.top()
            assert pool.apply(repr, [gg.Plugin("pagerank")]).startswith("Plugin")
        with ProcessPoolExecutor(1, context) as pool:
            assert is_refused(pool.submit(count, g).result)
            assert pool.submit(same, 1).result() == 1
    """)  # fmt: skip


def test_a_child_leaves_what_it_inherits_to_the_parent(tmp_path):
    run(tmp_path, """
        import duckdb, sqlite3
        with sqlite3.connect("wal.sqlite") as writer:
            writer.executescript("PRAGMA journal_mode = WAL; CREATE TABLE m (a text, c int)")
            writer.executemany("INSERT INTO m VALUES (?, ?)", zip(*TABLES["m"].values()))
        writer.close()
        with duckdb.connect("m.duckdb") as writer:
            writer.execute("CREATE TABLE m AS SELECT 'n' || range AS a, range % 2 AS c FROM range(300)")
        with open("m.csv", "w") as file:
            file.writelines(f"{a},{c}\\n" for a, c in [("a", "c"), *zip(*TABLES["m"].values())])
        databases = [gg.connect(source) for source in (TABLES, "wal.sqlite", "m.duckdb", "m.csv")]
        unfinished = [db.extract_each(EACH) for db in databases]
        g = databases[0].project("m", "a", "c")
        g.progress = True
        ranks, edges, matrix = g.pagerank(), g.edges(), g.as_operator()
        total, ones = sum(ranks.values()), [1.0] * 300

        def use_everything():
            assert all(is_refused(lambda: db.project("m", "a", "c")) for db in databases)
            assert all(is_refused(lambda: list(db.tables)) for db in databases)
            assert all(is_refused(lambda: list(graphs)) for graphs in [*unfinished[::2], edges])
            for call in (g.degree, g.to_scipy, lambda: "n1" in g, lambda: ranks["n1"], lambda: matrix @ ones):
                assert is_refused(call)
            assert is_refused(lambda: g.run(gg.Plugin("pagerank")))
            assert is_refused(lambda: pickle.dumps(g))
            assert sum(ranks.values()) == total
            for thing in (g, *databases, *unfinished):
                repr(thing)
                thing.close()
            databases.clear()
            unfinished.clear()
            gc.collect()

        in_child(use_everything)
        in_child(lambda: None)
        assert [len(list(graphs)) for graphs in unfinished] == [2] * 4
        assert [count(db.project("m", "a", "c")) for db in databases] == [len(list(edges))] * 4
    """)  # fmt: skip


def test_a_fork_while_other_threads_hold_locks(tmp_path):
    run(tmp_path, """
        from graphgenpy._native import bridge
        with open("m.csv", "w") as file:
            file.write("a,c\\nx,1\\ny,1\\n")
        db = gg.connect("m.csv")
        g = gg.connect(TABLES).project("m", "a", "c")
        ranks, others = g.pagerank(), g.degree()
        sent = pickle.loads(pickle.dumps(g.degree()))
        inside, forked = threading.Barrier(3), threading.Event()

        def stay_inside(call, depth):
            events = []

            def observe(kind, _):
                events.append(kind)
                if kind == "done" and events.count("done") == depth:
                    inside.wait()
                    forked.wait()

            bridge.observer.set(observe)
            call()

        calls = [(lambda: db.project("m", "a", "c"), 1), (lambda: others["n1"], 1)]
        threads = [threading.Thread(target=stay_inside, args=call) for call in calls]
        for thread in threads:
            thread.start()
        inside.wait()

        def use_the_same_objects():
            assert is_refused(lambda: db.project("m", "a", "c"))
            assert is_refused(lambda: ranks["n1"]) and is_refused(lambda: others["n1"])
            assert sent["n1"] == 149

        try:
            in_child(use_the_same_objects)
        finally:
            forked.set()
    """)  # fmt: skip


def test_workers_that_have_an_engine_of_their_own(tmp_path):
    run(tmp_path, """
        db = gg.connect(TABLES)

        def extract():
            assert count(db.project("m", "a", "c")) == 22350

        in_child(extract)  # this process has not used the engine yet
        g = db.project("m", "a", "c")
        for method in ("spawn", "forkserver"):
            with multiprocessing.get_context(method).Pool(1) as pool:
                assert pool.apply(gg.Graph.degree, [g]) == g.degree()
    """)  # fmt: skip


def test_a_database_cannot_be_sent_and_says_what_to_do():
    with pytest.raises(TypeError, match="'spawn'"):
        pickle.dumps(gg.connect({"m": {"a": [1]}}))
