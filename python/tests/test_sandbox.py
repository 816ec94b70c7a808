"""Whatever a plugin does wrong is a PluginError that names the cause, and the graph and the process carry on."""

import re
import sys
from pathlib import Path

import numpy as np
import pytest
from interrupts import interrupt
from wasmtime import wat2wasm

import graphgenpy as gg

IMPORTS = """
    (import "graphgen" "print" (func $print (param i32 i32)))
    (import "graphgen" "exists_edge" (func $exists_edge (param i32 i32) (result i32)))
    (import "graphgen" "neighbors" (func $neighbors (param i32 i32 i32 i32 i32) (result i32)))
    (import "graphgen" "read_array" (func $read_array (param i32 i32 i32 i32)))
    (import "graphgen" "output_scalar" (func $output_scalar (param i32 i32 f64)))
    (import "graphgen" "declare_column" (func $declare_column (param i32 i32 i32) (result i32)))
    (import "graphgen" "write_array" (func $write_array (param i32 i32 i32)))
    (import "wasi_snapshot_preview1" "fd_write" (func $fd_write (param i32 i32 i32 i32) (result i32)))
    (import "wasi_snapshot_preview1" "random_get" (func $random_get (param i32 i32) (result i32)))
    (import "graphgen" "output_column" (func $output_column (param i32 i32 i32 i32)))
    (import "wasi_snapshot_preview1" "poll_oneoff" (func $poll_oneoff (param i32 i32 i32 i32) (result i32)))
    (import "wasi_snapshot_preview1" "path_unlink_file" (func $unlink (param i32 i32 i32) (result i32)))
    (import "wasi_snapshot_preview1" "proc_exit" (func $proc_exit (param i32)))
"""


def module(body="", more="", *, imports=IMPORTS, version=1, pages=1):
    return wat2wasm(f"""(module {imports} (memory (export "memory") {pages}) {more}
        (func (export "graphgen_abi") (result i32) (i32.const {version}))
        (func (export "graphgen_run") {body}))""")


def vertex_program(compute, setup="(drop (call $declare_column (i32.const 0) (i32.const 1) (i32.const 0)))"):
    exports = f"""(func (export "graphgen_setup") {setup})
        (func (export "graphgen_compute") (param i32 i32 i32) {compute})"""
    return module(more=exports)


def numbers(*values):
    return " ".join(f"(i32.const {value})" for value in values)


TWICE = """(func $twice (param i32) (if (local.get 0) (then
    (call $twice (i32.sub (local.get 0) (i32.const 1))) (call $twice (i32.sub (local.get 0) (i32.const 1))))))"""
WIDE = f"(func $f (local {'v128 ' * 2000}) (call $f))"
INDIRECT = "(table funcref (elem $f)) (func $f (call_indirect (i32.const 0)))"
READ_ALL = "".join(f"(drop (local.get {i}))" for i in range(20_000))

BAD = {
    "endless loop": (module("(loop (br 0))"), "time limit of 300ms"),
    "endless start function": (module(more="(func $f (loop (br 0))) (start $f)"), "time limit"),
    "endless initializer": (module(more='(func (export "_initialize") (loop (br 0)))'), "time limit"),
    "endless supersteps": (vertex_program(""), "time limit"),
    "exponential recursion": (module("(call $twice (i32.const 100))", TWICE), "time limit"),
    "endless filling": (module(f"(loop (memory.fill {numbers(0, 1, 30_000_000)}) (br 0))", pages=500), "time limit"),
    "endless system calls": (
        module(f"(loop (drop (call $random_get {numbers(0, 1_000_000)})) (br 0))", pages=16),
        "time limit",
    ),
    "endless recursion": (module("(call $f)", "(func $f (call $f))"), "recursion is too deep"),
    "recursion with wide frames": (module("(call $f)", WIDE), "recursion is too deep"),
    "recursion through a table": (module("(call $f)", INDIRECT), "recursion is too deep"),
    "memory growth": (module("(loop (drop (memory.grow (i32.const 100))) (br 0))"), "memory limit of 50"),
    "a huge first memory": (module(pages=65536), "memory limit"),
    "table growth": (module("(drop (table.grow (ref.null func) (i32.const 50000000)))", "(table 1 funcref)"), "table"),
    "a huge first table": (module(more="(table 50000000 funcref)"), "table"),
    "flood of output": (module(f"(loop (call $print {numbers(0, 60000)}) (br 0))"), "limit on its output"),
    "flood through WASI": (
        module(f"(i32.store {numbers(4, 60000)}) (loop (drop (call $fd_write {numbers(1, 0, 1, 8)})) (br 0))"),
        "limit on its output",
    ),
    "flood of columns": (
        vertex_program("", f"(loop (drop (call $declare_column {numbers(0, 1, 0)})) (br 0))"),
        "over 64 columns",
    ),
    "trap": (module("unreachable"), "trap .*unreachable"),
    "division by zero": (module(f"(drop (i32.div_u {numbers(1, 0)}))"), "divide by zero"),
    "load out of bounds": (module("(drop (i32.load (i32.const -4)))"), "out of bounds"),
    "exit": (module("(call $proc_exit (i32.const 0))"), "exit"),
    "exit from the initializer": (module(more='(func (export "_initialize") (call $proc_exit (i32.const 0)))'), "exit"),
    "exit from the start": (module(more="(func $f (call $proc_exit (i32.const 0))) (start $f)"), "exit"),
    "a long path": (module(f"(drop (call $unlink {numbers(3, 0, 100_000)}))", pages=2), "100000 as path_len"),
    "many events": (module(f"(drop (call $poll_oneoff {numbers(0, 0, 5000, 0)}))", pages=4), "5000 as nsubscriptions"),
    "a typed reference": (module(more="(type $t (func)) (func $f) (elem (ref $t) (ref.func $f))"), "beyond"),
    "a computed constant": (module(more=f"(global i32 (i32.add {numbers(1, 2)}))"), "beyond WebAssembly 2.0"),
    "bad pointer": (module(f"(drop (call $neighbors {numbers(0, 0, 65535, 0, 9)}))"), "neighbors a bad pointer"),
    "bad node index": (module(f"(drop (call $exists_edge {numbers(0, 3)}))"), "bad node index: 3, where there are 3"),
    "negative node index": (module(f"(drop (call $neighbors {numbers(-1, 0, 0, 0, 9)}))"), "bad node index"),
    "bad range": (module(f"(call $read_array {numbers(-4, 2, -1, 0)})"), "bad node index"),
    "bad column": (vertex_program(f"(call $write_array {numbers(7, 0, 3)})"), "bad column: 7"),
    "short batch": (vertex_program(f"(call $write_array {numbers(0, 0, 2)})"), "2 values for a batch of 3"),
    "no column": (vertex_program("", ""), "at least one column"),
    "a call out of place": (module(f"(call $write_array {numbers(0, 0, 3)})"), "belongs in graphgen_compute"),
    "unknown import": (module(imports='(import "env" "system" (func))'), "unknown import env.system"),
    "the guard's own import": (module(imports='(import "graphgen:guard" "check" (func))'), "unknown import"),
    "import of another type": (module(imports='(import "graphgen" "print" (func))'), "print.*signature mismatch"),
    "imported global": (module(imports='(import "env" "g" (global i32))'), "not a function"),
    "wrong ABI version": (module(version=2), "ABI version 2"),
    "no exports": (wat2wasm("(module)"), "must export graphgen_abi"),
    "not WASM": (b"#!/bin/sh\necho hello\n", "not a WebAssembly module"),
    "empty": (b"", "not a WebAssembly module"),
    "cut short": (module()[:-3], "cut short"),
    "invalid": (module("(i32.add)"), "not valid WebAssembly"),
    "tail call": (module("(return_call $f)", "(func $f)"), "beyond WebAssembly 2.0"),
    "too large": (module() + bytes(32 << 20), "over 32 MiB"),
    "too much for the compiler": (
        module(f"(local {'i32 ' * 20_000}) {'(if (local.get 0) (then nop))' * 20_000} {READ_ALL}"),
        "too complex",
    ),
}


@pytest.fixture(scope="module")
def g():
    return gg.connect({"member": {"a": [1, 2, 3], "c": [0, 0, 0]}}).project("member", "a", "c")


@pytest.fixture
def plugin(tmp_path):
    def write(binary):
        (tmp_path / "plugin.wasm").write_bytes(binary)
        return gg.Plugin(tmp_path / "plugin.wasm")

    return write


@pytest.mark.parametrize("name", BAD)
def test_a_bad_plugin_is_stopped_with_the_cause(g, plugin, name):
    binary, cause = BAD[name]
    with pytest.raises(gg.PluginError, match=cause):
        g.run(plugin(binary), timeout=0.3 if "time limit" in cause else 60, memory_limit="50MB")
    assert g.number_of_edges() == 3
    healthy = module(f"(call $output_scalar {numbers(0, 1)} (f64.const 7))", '(data (i32.const 0) "x")')
    assert dict(g.run(plugin(healthy))) == {"x": 7}


def peak_rise(call):
    """Return by how many MiB a call raises the memory that the process really holds."""

    def status(field):
        return int(re.search(rf"{field}:\s*(\d+)", Path("/proc/self/status").read_text())[1]) / 1024

    Path("/proc/self/clear_refs").write_text("5")
    before = status("VmRSS")
    call()
    return status("VmHWM") - before


def times(n, code):
    return f"""(local $i i32) (loop {code}
        (br_if 0 (i32.lt_u (local.tee $i (i32.add (local.get $i) (i32.const 1))) (i32.const {n}))))"""


FILL_NEW_PAGES = f"(memory.fill (i32.shl (memory.grow (i32.const 16)) (i32.const 16)) {numbers(1, 1 << 20)})"
RESULTS = f"""(func $many (result {"v128 " * 100}) (local v128) {"(local.get 0)" * 100})
    (func $use (param {"v128 " * 100})) (func $f {"(call $many)" * 50} (call $f) {"(call $use)" * 50})"""
MANY_NODES = 200_000
LIMIT_MIB, ALLOWANCE_MIB = 100, 64

GREEDY = {  # each with the error that stops it, if any
    "references": (
        module(times(10_000_000, "(table.set (i32.const 0) (ref.func $f))"), "(table funcref (elem $f)) (func $f)"),
        None,
    ),
    "memory up to the limit": (module(times(LIMIT_MIB, FILL_NEW_PAGES), pages=0), None),
    "memory in each instance": (vertex_program(f"(loop {FILL_NEW_PAGES} (br 0))"), "asked for more than its memory"),
    "results on the stack": (module("(call $f)", RESULTS), "recursion is too deep"),
    "memory and then the stack": (module(times(99, FILL_NEW_PAGES) + "(call $f)", RESULTS), "recursion is too deep"),
    "columns": (
        module(
            times(64, f"(call $output_column {numbers(0, 1, 0, 0)})") + f"(loop {FILL_NEW_PAGES} (br 0))", pages=100
        ),
        "more than its memory limit",
    ),
    "calls that reload globals": (
        module("(call $f)" * 3000, "(func $f)" + "(global (mut i32) (i32.const 0))" * 3000),
        "compiling it could take more than its memory limit",
    ),
}


@pytest.fixture(scope="module")
def large():
    return gg.connect({"e": {"a": np.arange(MANY_NODES), "b": np.zeros(MANY_NODES, int)}}).extract(
        "Edges(A, B) :- e(A, B)."
    )


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux can reset the peak of a process's memory")
@pytest.mark.parametrize("name", GREEDY)
def test_the_process_grows_by_at_most_the_limit_and_the_allowance(large, plugin, name):
    binary, cause = GREEDY[name]

    def run():
        if cause is None:
            large.run(plugin(binary), memory_limit=LIMIT_MIB << 20)
            return
        with pytest.raises(gg.PluginError, match=cause):
            large.run(plugin(binary), memory_limit=LIMIT_MIB << 20)

    assert peak_rise(run) < LIMIT_MIB + ALLOWANCE_MIB


def test_a_reference_calls_its_own_function(g, plugin):
    functions = "".join(f"(func $f{i} (result f64) (f64.const {i}))" for i in (1, 2))
    call = "(table.set (i32.const 0) (ref.func $f{})) (call_indirect (result f64) (i32.const 0))"
    body = f"(call $output_scalar {numbers(0, 1)} {call.format(2)} {call.format(1)} (f64.sub))"
    more = (
        f'(data (i32.const 0) "x") (table 1 funcref) (global i32 (i32.const 9)) {functions} (elem declare func $f1 $f2)'
    )
    assert dict(g.run(plugin(module(body, more)))) == {"x": 1}


def test_deep_recursion_and_a_go_plugin_fit_a_small_limit(g, plugin):
    down = "(func $down (param i32) (if (local.get 0) (then (call $down (i32.sub (local.get 0) (i32.const 1))))))"
    assert not g.run(plugin(module("(call $down (i32.const 100000))", down)))
    assert len(g.run(gg.Plugin("pagerank"), memory_limit="16MB")["pagerank"]) == 3


def test_ctrl_c_stops_a_plugin(g, plugin):
    for name in ("endless loop", "endless start function", "exponential recursion", "endless supersteps"):
        interrupt(g.run, plugin(BAD[name][0]))
    assert g.number_of_edges() == 3


def test_a_missing_file_names_the_bundled_plugins():
    with pytest.raises(gg.PluginError, match="cannot read nothing.wasm.*label_propagation, pagerank"):
        gg.Plugin("nothing.wasm")
