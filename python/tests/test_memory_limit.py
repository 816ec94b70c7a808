"""`memory_limit` holds for every public call, by the real peak memory of the process.

GRAPHGEN_TEST_MEMORY_NODES=2000000 makes this a soak test, which also raises each call's limit until the call fits.
"""

import inspect
import json
import os
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import duckdb
import numpy as np
import pytest
from memory_calls import CALLS, EXEMPT, FILTERED

import graphgenpy as gg
from graphgenpy._graph import nodes
from graphgenpy._graph.views import adjacency, degrees, edges
from graphgenpy._native import memory

VIEW_MODULES = ("graphgenpy._graph.nodes", "graphgenpy._graph.views")
MIB = 1 << 20
ALLOWANCE = 64 * MIB  # as docs/limits.md states
SMALLER_ALLOWANCE = 32 * MIB  # for one call that reads no table, so that a list of this test's ids would show
THREE_MORE_CALLS = 3 * 16 * MIB


def public_calls():
    """Return the functions of the package, and the methods and properties of its classes and of a graph's views."""
    exported = {name: getattr(gg, name) for name in gg.__all__}
    views = [thing for module in (nodes, adjacency, degrees, edges) for thing in vars(module).values()]
    classes = {thing for thing in exported.values() if inspect.isclass(thing)}
    classes |= {view for view in views if inspect.isclass(view) and view.__module__.startswith(VIEW_MODULES)}
    found = {name for name, thing in exported.items() if inspect.isfunction(thing)}
    for cls in classes:
        found |= {f"{cls.__name__}.{name}" for name, _ in inspect.getmembers(cls, is_ours) if not name.startswith("_")}
    return found


def is_ours(member):
    function = member.fget if isinstance(member, property) else member
    return inspect.isroutine(function) and (getattr(function, "__module__", None) or "").startswith("graphgenpy")


def test_every_public_call_is_measured_or_exempt():
    measured = {key.split()[0] for key in CALLS if ".__" not in key}
    exempt = {name for names in EXEMPT.values() for name in names.split()}
    public = public_calls()
    assert sorted(public - measured - exempt) == [], "add these to memory_calls.py"
    assert sorted((measured | exempt) - public) == [], "these no longer exist"
    assert not measured & exempt


def complaints_about(call, attempts):
    allowance = ALLOWANCE if call.startswith("Database") else SMALLER_ALLOWANCE
    if call.endswith("threads"):
        allowance += THREE_MORE_CALLS
    last = attempts[-1]
    for attempt in attempts:
        said = f"{call} under {attempt['limit'] // MIB} MiB"
        if attempt["rise"] > attempt["limit"] + allowance:
            yield f"{said} took {attempt['rise'] // MIB}"
        if attempt["refusal"] and last["ended"] and attempt["limit"] > 2 * last["rise"] + 16 * MIB:
            yield f"{said} was refused, though it takes only {last['rise'] // MIB}"


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux can reset the peak of a process")
@pytest.mark.sweep
@pytest.mark.timeout(0)
def test_each_call_stays_within_its_limit_or_is_refused(tmp_path):
    for library in ("igraph", "ipysigma", "networkx", "pandas", "scipy"):
        pytest.importorskip(library)
    soak = os.environ.get("GRAPHGEN_TEST_MEMORY_NODES")
    command = [
        sys.executable,
        Path(__file__).with_name("memory_walk.py"),
        tmp_path,
        *([soak, "."] if soak else ["400000"]),
    ]
    said = subprocess.check_output(command, text=True, timeout=None if soak else 900)
    walked = [json.loads(line) for line in said.splitlines()]
    assert [found["call"] for found in walked] == list(CALLS)
    assert [complaint for found in walked for complaint in complaints_about(found["call"], found["attempts"])] == []


@pytest.fixture(scope="module")
def club():
    """A graph whose SciPy matrix takes 12 MB, with a limit that allows one of those at a time."""
    g = gg.connect({"m": {"a": np.arange(1000), "c": np.zeros(1000, int)}}).project("m", "a", "c")
    g.memory_limit = "20MB"
    return g


def test_calls_that_fit_one_at_a_time_all_succeed_in_threads(club):
    together = threading.Barrier(4)

    def copy(_):
        together.wait()
        return club.to_scipy().nnz

    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(copy, range(4))) == [999_000] * 4


def test_neither_a_paused_iterator_nor_a_vertex_program_holds_up_its_own_thread(club):
    paused = iter(club.edges())
    next(paused)

    class Copying(gg.VertexProgram):
        def compute(self, step):
            step.values["value"][:] = step.graph.to_scipy().nnz

    assert club.run(Copying, max_supersteps=3)["value"][0] == 999_000


def test_a_duckdb_file_gets_its_settings_back(tmp_path):
    path = tmp_path / "m.duckdb"
    with duckdb.connect(path) as writer:
        writer.execute("CREATE TABLE member AS SELECT range AS person, range // 2 AS club FROM range(10)")
    with duckdb.connect(path, read_only=True) as reader:
        reader.execute("SET memory_limit = '2GiB'; SET threads = 3")
        assert gg.connect(path).extract(FILTERED, memory_limit="30MB").number_of_edges() == 5
        settings = reader.execute("SELECT current_setting('memory_limit'), current_setting('threads')").fetchone()
    assert settings == ("2.0 GiB", 3)


def test_a_call_that_waits_for_a_lock_does_not_hold_up_the_locks_owner():
    lock = threading.Lock()
    has_reserved = threading.Event()

    def wait_for_the_lock():
        with memory.allocating(60 * MIB, "one part", 100 * MIB):
            has_reserved.set()
            with memory.locked(lock):
                return "done"

    with ThreadPoolExecutor(1) as pool:
        with lock:
            waiting = pool.submit(wait_for_the_lock)
            has_reserved.wait()
            with pytest.raises(gg.MemoryLimitError, match="at the same moment"):
                memory.reserve(60 * MIB, "another", 100 * MIB)
        assert waiting.result() == "done"
