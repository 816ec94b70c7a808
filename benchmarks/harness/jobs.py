"""Runs a job in a process of its own, under a memory cap and a time limit."""

import os
import pickle
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from pathlib import Path
from statistics import median
from typing import Any

from .paths import ROOT
from .report import show_bytes, show_seconds

_POLL_SECONDS = 0.05
_SET_UP_SECONDS = 300  # for what a job does before it starts its clock
_SHORT_SECONDS = 5  # only a job that took less than this, set-up included, is repeated
_THREAD_VARIABLES = ("GOMAXPROCS", "OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "POLARS_MAX_THREADS")


@dataclass(frozen=True)
class Limits:
    """The time limit runs from the start of the job's clock. The cap is on resident memory."""

    seconds: float
    memory_bytes: int
    threads: int
    repeats: int


@dataclass(frozen=True)
class Measurement:
    """The medians over a job's runs, and the first run's answer.

    If `failure` is set there is no answer, and `seconds` and `peak_bytes` are how far the job got: lower bounds.
    """

    seconds: float = 0.0
    peak_bytes: int = 0
    figures: dict[str, float] = field(default_factory=dict)
    runs: int = 1
    failure: str | None = None
    answer: Any = field(default=None, repr=False)

    def __str__(self) -> str:
        return self.failure or f"{show_seconds(self.seconds)}, {show_bytes(self.peak_bytes)}"

    def as_json(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "answer"}


def measure(job: Callable[..., Any], *args: object, limits: Limits) -> Measurement:
    """Run `job(clock, *args)`, several times if it is short. Arguments and the answer travel by pickle."""
    began = time.monotonic()
    runs = [_run(job, args, limits)]
    short = time.monotonic() - began < _SHORT_SECONDS
    while short and len(runs) < limits.repeats and not runs[-1].failure:
        runs.append(_run(job, args, limits))
    if runs[-1].failure:
        return runs[-1]
    return replace(
        runs[0],
        seconds=median(run.seconds for run in runs),
        peak_bytes=int(median(run.peak_bytes for run in runs)),
        figures={name: median(run.figures[name] for run in runs) for name in runs[0].figures},
        runs=len(runs),
    )


def go_program(name: str, *args: object) -> str:
    """Run a program of benchmarks/internal, and return what it prints. It must time itself, since it is built first."""
    return subprocess.check_output(["go", "run", f"./benchmarks/internal/{name}", *map(str, args)], cwd=ROOT, text=True)


def _run(job: Callable[..., Any], args: tuple, limits: Limits) -> Measurement:
    from .worker import OUT_OF_MEMORY

    module = sys.modules[job.__module__].__spec__.name  # the real name, also of a module run with -m
    with tempfile.TemporaryDirectory(prefix="graphgen-job-") as scratch:
        folder = Path(scratch)
        (folder / "job").write_bytes(pickle.dumps((module, job.__name__, args)))
        env = os.environ | dict.fromkeys(_THREAD_VARIABLES, str(limits.threads)) | {"TMPDIR": scratch}
        command = [sys.executable, "-m", f"{__package__}.worker", scratch]
        with subprocess.Popen(command, cwd=ROOT, env=env, stdin=subprocess.DEVNULL) as process:
            try:
                watched = _watch(process, folder / "started", limits)
            finally:
                process.kill()
        if watched.failure:
            return watched
        if process.returncode == OUT_OF_MEMORY:
            return replace(watched, failure="out of memory")
        if process.returncode:
            return Measurement(failure=f"failed with status {process.returncode}")
        return Measurement(**pickle.loads((folder / "outcome").read_bytes()))


def _watch(process: subprocess.Popen, started: Path, limits: Limits) -> Measurement:
    """Wait until the process ends or breaks a limit. RLIMIT_AS would count address space that is never touched."""
    import psutil

    watched, launched, clock_started = psutil.Process(process.pid), time.monotonic(), None
    seconds, peak = 0.0, 0
    while process.poll() is None:
        now = time.monotonic()
        if clock_started is None and started.exists():
            clock_started = now
        seconds = now - (clock_started or now)
        try:
            peak = max(peak, watched.memory_info().rss)
        except psutil.NoSuchProcess:
            continue
        if peak > limits.memory_bytes:
            return Measurement(seconds, peak, failure=f"over {show_bytes(limits.memory_bytes)}")
        if seconds > limits.seconds:
            return Measurement(seconds, peak, failure=f"over {limits.seconds:g} s")
        if clock_started is None and now - launched > _SET_UP_SECONDS:
            return Measurement(0.0, peak, failure=f"set-up over {_SET_UP_SECONDS} s")
        time.sleep(_POLL_SECONDS)
    return Measurement(seconds, peak)
