"""Nothing may crash or hang the Python process."""

import multiprocessing
import os
import subprocess
import sys
import textwrap
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import numpy as np
import psycopg
import pytest
from interrupts import interrupt, settled_usage

import graphgenpy as gg

CLUBS = "Edges(A, B) :- member(A, C), member(B, C)."
SCRIPT = "CREATE TABLE member (person int, club int); INSERT INTO member VALUES (1, 1), (2, 1), (3, 1), (3, 2), (4, 2)"


def run(script):
    prologue = "import graphgenpy as gg\ndb = gg.connect({'member': {'a': range(30000), 'c': [0] * 30000}})\n"
    command = [sys.executable, "-c", f"{prologue}g = db.extract({CLUBS!r})\n{textwrap.dedent(script)}"]
    done = subprocess.run(command, capture_output=True, text=True, timeout=120)
    assert done.returncode == 0, done.stderr
    return done.stdout.strip(), done.stderr


@pytest.fixture(scope="module")
def tangle():
    """A graph on which every call below would take seconds at the least."""
    rng = np.random.default_rng(0)
    rows = {"person": rng.integers(100_000, size=600_000), "club": rng.integers(60, size=600_000)}
    return gg.connect({"member": rows}).project("member", "person", "club", weight="jaccard", representation="cdup")


LONG_CALLS = {
    "counting": lambda g: g.number_of_edges(),
    "pagerank": lambda g: g.pagerank(),
    "bitmap": lambda g: g.convert("bitmap"),
    "dedup1": lambda g: g.convert("dedup1", algorithm="naive-real"),
    "dedup2": lambda g: g.convert("dedup2"),
    "betweenness": lambda g: g.betweenness_centrality(),
    "triangles": lambda g: g.triangles(),
    "core_number": lambda g: g.core_number(),
    "louvain": lambda g: g.louvain(),
    "edges": lambda g: sum(1 for _ in g.edges()),
    "duckdb": lambda _: gg.connect({"t": {"a": [1]}})._sql("SELECT sum(hash(range)) FROM range(1000000000000)"),
}


@pytest.mark.parametrize("name", LONG_CALLS)
def test_ctrl_c_stops_the_work_and_leaves_the_graph_usable(tangle, name):
    before = settled_usage()
    interrupt(LONG_CALLS[name], tangle)
    assert settled_usage()["handles"] <= before["handles"]
    assert len(set(tangle.connected_components().values())) == 1


def test_readers_see_whole_graphs_while_another_thread_edits():
    g = gg.connect({"member": {"a": range(200), "c": [0] * 200}}).extract(CLUBS)

    def edit():
        for v in range(150):
            g.remove_node(v)

    def read():
        for _ in range(25):
            degrees = g.degree().to_numpy()
            assert set(degrees) == {len(degrees) - 1}
            assert g.pagerank().to_numpy().sum() == pytest.approx(1)

    with ThreadPoolExecutor(9) as pool:
        for task in [pool.submit(job) for job in [read] * 8 + [edit]]:
            task.result()
    assert g.number_of_edges() == 50 * 49 // 2


def test_closing_a_graph_does_not_disturb_a_running_call():
    g = gg.connect({"member": {"a": range(200), "c": [0] * 200}}).extract(CLUBS)
    edges = g.edges()
    g.close()
    assert sum(1 for _ in edges) == 200 * 199 // 2
    for call in (g.degree, g.edges, g.stats, lambda: 1 in g, lambda: list(g)):
        with pytest.raises(ValueError, match="closed"):
            call()


def test_exit_with_a_job_running():
    assert run("""
        import threading, time
        threading.Thread(target=lambda: g.pagerank(max_iter=10**9, tol=0), daemon=True).start()
        unfinished = g.edges()
        time.sleep(0.2)
        print("leaving")
    """) == ("leaving", "")


def test_a_forked_child_is_told_to_spawn():
    said, _ = run("""
        import os, sys
        if os.fork() == 0:
            try:
                g.degree()
            except gg.GraphGenError as error:
                print(error)
            sys.exit()
        os.wait()
        print(g.number_of_nodes())
    """)
    assert "'spawn'" in said
    assert said.endswith("30000")


def test_a_graph_travels_to_a_spawned_worker():
    g = gg.connect({"member": {"a": range(200), "c": [0] * 200}}).extract(CLUBS)
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        assert pool.submit(gg.Graph.degree, g).result() == g.degree()


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces the limit")
def test_under_an_address_space_limit_large_work_is_refused():
    said, _ = run("""
        import resource
        mapped = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
        resource.setrlimit(resource.RLIMIT_AS, (mapped + 10**9,) * 2)
        for call in (lambda: g.convert("exp"), g.to_scipy):
            try:
                call()
            except gg.MemoryLimitError as error:
                print(error.allowed < 10**9 < error.needed)
        print(len(g.pagerank()))
    """)
    assert said.split() == ["True", "True", "30000"]


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces the limit")
def test_an_address_space_too_small_for_the_runtime_is_refused():
    script = """if True:
        import resource, graphgenpy as gg
        resource.setrlimit(resource.RLIMIT_AS, (10**9,) * 2)
        try:
            gg.load("g.ggraph")
        except gg.MemoryLimitError as error:
            print(error)
    """
    assert "1.0 GB is allowed. Raise `ulimit -v`" in subprocess.check_output([sys.executable, "-c", script], text=True)


def test_many_extractions_leave_nothing_behind(new_postgres):
    """GRAPHGEN_TEST_EXTRACTIONS=10000 makes this a soak test."""
    url = new_postgres(SCRIPT)
    with gg.connect(url) as db, psycopg.connect(url, autocommit=True) as observer:

        def extract(times):
            for _ in range(times):
                assert len(db.extract(CLUBS).pagerank()) == 4
            sql = "SELECT count(*) FROM pg_stat_activity WHERE datname = current_database()"
            return {**settled_usage(), "connections": observer.execute(sql).fetchone()[0]}

        before, after = extract(20), extract(int(os.environ.get("GRAPHGEN_TEST_EXTRACTIONS", "300")))
    assert after.pop("heap_bytes") < before.pop("heap_bytes") + 200_000
    assert all(after[name] <= before[name] for name in before), (before, after)


def test_a_progress_bar_names_the_stage(tangle, capsys):
    g = tangle.subgraph(range(3000))
    g.progress = True
    g.pagerank(max_iter=30, tol=0)
    assert "PageRank rounds" in capsys.readouterr().err
