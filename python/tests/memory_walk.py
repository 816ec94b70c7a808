"""Measures the real peak memory of each call in `memory_calls`, under limits that rise until the call fits.

It is a program, so that its process holds nothing else. It prints a line of JSON for each call:

    python memory_walk.py FOLDER NODES [PATTERN]

With a pattern, it takes the calls whose names match, and is thorough: see `attempts`.
"""

import ctypes
import gc
import json
import re
import sys
import time
import warnings
from pathlib import Path

from memory_calls import CALLS, Workload

import graphgenpy as gg
from graphgenpy._native import bridge

MIB = 1 << 20
FIRST_LIMIT = 12 * MIB
MOST_BYTES_PER_NODE = 400  # a call that needs more is not tried with it


class OutOfTimeError(Exception):
    """A job is stopped, because it has long since made its allocations and would run for minutes."""


def status(field):
    return int(re.search(rf"{field}:\s+(\d+)", Path("/proc/self/status").read_text())[1]) << 10


def peak_rise(call):
    """Return the bytes by which the peak rose during a call, and the exception that stopped it, if one did."""
    gc.collect()
    bridge.call("usage")  # gives Go's free pages back, which the call could otherwise use unseen
    getattr(ctypes.CDLL(None), "malloc_trim", int)(0)
    Path("/proc/self/clear_refs").write_text("5")
    before = status("VmRSS")
    stop = None
    try:
        call()
    except (gg.MemoryLimitError, OutOfTimeError) as error:
        stop = error.with_traceback(None)
    return status("VmHWM") - before, stop


def stopping_after(seconds, call):
    """Run a call, but stop it if it is still running after so much processor time."""
    deadline = time.process_time() + seconds

    def observe(kind, _):
        if kind == "progress" and time.process_time() > deadline:
            raise OutOfTimeError

    token = bridge.observer.set(observe)
    try:
        call()
    finally:
        bridge.observer.reset(token)


def attempts(call, workload, thorough):
    """Yield the limit, the rise and the refusal of each try. Each limit is just what the refusal before asked for.

    Unless it is thorough, the calls share a graph's indexes, and one that runs in the engine is tried only once.
    """
    limit = FIRST_LIMIT
    seconds = workload.size * getattr(call, "seconds_per_node", 1e-4)
    most = MOST_BYTES_PER_NODE * workload.size
    while True:
        workload.reset(limit, fresh=thorough)
        rise, stop = peak_rise(lambda: stopping_after(seconds, lambda: call(workload)))
        refusal = stop if isinstance(stop, gg.MemoryLimitError) else None
        yield {"limit": limit, "rise": rise, "refusal": refusal and str(refusal), "ended": not stop}
        if not refusal or (hasattr(call, "in_engine") and not thorough):
            return
        if limit == most or refusal.needed > most:
            return
        limit = min(most, int(max(refusal.needed + 4 * MIB, limit * (1.5 if thorough else 2.5))))


def main(folder, nodes, pattern=""):
    warnings.simplefilter("ignore")
    calls = {name: call for name, call in CALLS.items() if re.search(pattern, name)}
    small = Workload(Path(folder, "small"), 60)
    for call in calls.values():  # this imports the libraries, which no limit counts
        small.reset(None, fresh=False)
        call(small)
    workload = Workload(Path(folder, "large"), int(nodes))
    gc.freeze()
    for name, call in calls.items():
        started = time.process_time()
        workload.prepare(call)
        tried = list(attempts(call, workload, thorough=bool(pattern)))
        print(json.dumps({"call": name, "attempts": tried, "seconds": time.process_time() - started}), flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
