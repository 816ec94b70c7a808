"""The wheels in dist/: their tags, and the answers of the libraries for other platforms.

`make test-platforms` runs this with the wheel for x86-64 Linux installed. The other two libraries run under qemu and
wine, in the program relay.c, and this Python calls them through it.
"""

import ctypes
import gc
import json
import os
import re
import sqlite3
import struct
import subprocess
import sys
import threading
import zipfile
from contextlib import closing
from pathlib import Path

import numpy as np
import pytest

import graphgenpy as gg
from graphgenpy._cli import main
from graphgenpy._native import library

HERE = Path(__file__).parent
DIST = HERE.parents[2] / "dist"
TAGS = ["manylinux_2_17_x86_64", "manylinux_2_17_aarch64", "win_amd64"]

# For each tag: the C compiler's target, the program that runs its code, and the library's name.
EMULATED = {
    "manylinux_2_17_aarch64": ("aarch64-linux-gnu.2.17", "qemu-aarch64", "libgraphgen.so"),
    "win_amd64": ("x86_64-windows-gnu", os.environ.get("WINE", "wine"), "libgraphgen.dll"),
}

COAUTHORS = """
    Nodes(ID, Name) :- Author(ID, Name).
    Edges(A, B, weight = count(P)) :- AuthorPub(A, P), AuthorPub(B, P).
"""


def wheel(tag):
    (path,) = DIST.glob(f"graphgenpy-*-py3-none-{tag}.whl")
    return path


class Relay:
    """Stands in for the loaded library. Data frames and arrays of a megabyte cross as addresses, and cannot work."""

    START, WAIT, REPLY, RELEASE = range(4)

    def __init__(self, process):
        self._process = process
        self._lock = threading.RLock()
        self._releases = []
        self._event = None

    def _send(self, command, handle=0, number=0, data=b""):
        self._process.stdin.write(struct.pack("<4q", command, handle, number, len(data)) + data)
        self._process.stdin.flush()

    def _ask(self, *call):
        with self._lock:
            while self._releases:
                self._send(self.RELEASE, self._releases.pop())
            self._send(*call)
            (size,) = struct.unpack("<q", self._process.stdout.read(8))
            return self._process.stdout.read(size)

    def graphgen_start_within(self, within, operation, request, _size, memory_limit):
        outer = getattr(within, "value", within)
        return library.Job(
            *struct.unpack("<q", self._ask(self.START, outer, memory_limit, operation + b"\0" + request))
        )

    def graphgen_wait(self, job, milliseconds, size):
        event = self._ask(self.WAIT, job.value, milliseconds)
        self._event = ctypes.create_string_buffer(event, 2 * len(event))
        size._obj.value = len(event)
        return ctypes.addressof(self._event)

    def graphgen_free(self, _address):
        pass

    def graphgen_reply(self, job, answer, _size):
        with self._lock:
            self._send(self.REPLY, job.value, 0, answer)

    def graphgen_release(self, handle):
        self._releases.append(handle)  # the collector may call this in the middle of a message


@pytest.fixture(scope="module", params=EMULATED)
def relay(request, tmp_path_factory):
    target, emulator, name = EMULATED[request.param]
    folder = tmp_path_factory.mktemp("relay")
    with zipfile.ZipFile(wheel(request.param)) as archive:
        path = archive.extract(f"graphgenpy/_lib/{name}", folder)
    program = folder / "relay.exe"
    subprocess.run(["python-zig", "cc", "-target", target, "-o", program, HERE / "relay.c"], check=True)
    with subprocess.Popen([emulator, program, path], stdin=subprocess.PIPE, stdout=subprocess.PIPE) as process:
        yield Relay(process)
    assert process.returncode == 0


@pytest.fixture
def emulated(relay):
    """Returns what a function gives with the other platform's library."""

    def run(function):
        with pytest.MonkeyPatch.context() as patch:
            patch.setattr(library, "_load", lambda: relay)
            try:
                return function()
            finally:
                gc.collect()  # each library must be the one to release its handles

    gc.collect()
    return run


@pytest.mark.parametrize("tag", TAGS[:2])
def test_auditwheel_finds_the_linux_tags_true(tag):
    report = subprocess.check_output([sys.executable, "-m", "auditwheel", "show", "--json", wheel(tag)])
    _, major, minor, machine = json.loads(report)["overall_tag"].split("_", 3)
    assert (int(major), int(minor)) <= (2, 17)
    assert tag.endswith(machine)


@pytest.mark.parametrize("tag", TAGS)
def test_a_wheel_holds_its_own_library_and_the_plugins(tag):
    with zipfile.ZipFile(wheel(tag)) as archive:
        built = {name.removeprefix("graphgenpy/_lib/") for name in archive.namelist() if "/_lib/" in name}
    library_name = "libgraphgen.dll" if tag.startswith("win") else "libgraphgen.so"
    assert built == {library_name, "plugins/pagerank.wasm", "plugins/label_propagation.wasm"}


def test_the_demo_prints_the_same(emulated, capsys):
    def demo():
        assert main(["demo", "--scale", "0.2"]) == 0
        return re.sub(r"in [\d.]+ s", "", capsys.readouterr().out)

    assert emulated(demo) == demo()


def test_algorithms_and_plugins_agree(emulated):
    def analyse():
        g = gg.demo(0.02).extract(COAUTHORS)
        counts = [g.degree(), g.triangles(), g.connected_components(), g.core_number()]
        scores = [g.pagerank(), g.pagerank(weight=None), *g.run(gg.Plugin("pagerank")).values()]
        return [dict(values) for values in counts], [values.to_numpy().copy() for values in scores]

    (counts, scores), (native_counts, native_scores) = emulated(analyse), analyse()
    assert counts == native_counts
    np.testing.assert_allclose(scores, native_scores, rtol=1e-9)


def test_files_are_the_same_and_snapshots_open_elsewhere(emulated, tmp_path):
    def write(name):
        g = gg.demo(0.02).extract(COAUTHORS)
        for _ in range(2):  # the second replaces the first
            g.write(tmp_path / f"{name}.graphml")
            g.save(tmp_path / f"{name}.ggraph")
        return list(g.edges(data=True))

    edges = emulated(lambda: write("über dort"))
    assert edges == write("here") == list(gg.load(tmp_path / "über dort.ggraph").edges(data=True))
    assert edges == emulated(lambda: list(gg.load(tmp_path / "here.ggraph").edges(data=True)))
    assert (tmp_path / "über dort.graphml").read_bytes() == (tmp_path / "here.graphml").read_bytes()


def test_work_beyond_the_free_memory_is_refused(emulated, tmp_path):
    with closing(sqlite3.connect(tmp_path / "crowd.sqlite")) as db, db:
        db.execute("CREATE TABLE member (person INTEGER, club INTEGER)")
        db.executemany("INSERT INTO member VALUES (?, 1)", ((person,) for person in range(500_000)))

    def allowed():
        g = gg.connect(tmp_path / "crowd.sqlite").project("member", "person", "club")
        with pytest.raises(gg.MemoryLimitError) as refusal:
            g.convert("exp")  # a terabyte
        return refusal.value.allowed

    # Wine does not count all of the page cache that Linux could drop.
    assert 0.2 < emulated(allowed) / allowed() < 1.3
