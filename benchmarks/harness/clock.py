"""What a job times itself with."""

import resource
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path


class Clock:
    """Adds up the time spent in `with clock:` and `with clock.lap(name):` blocks. What is outside them is free.

    `figures` holds each lap's seconds, and any other number that the job wants reported. `peak_bytes` is the most
    memory that the process had held when the last block ended.
    """

    def __init__(self, on_start: Callable[[], object] = lambda: None) -> None:
        self.seconds = 0.0
        self.peak_bytes = 0
        self.figures: dict[str, float] = {}
        self._on_start = on_start
        self._started = 0.0

    def __enter__(self) -> None:
        self._on_start()
        self._started = time.perf_counter()

    def __exit__(self, *_: object) -> None:
        self.seconds += time.perf_counter() - self._started
        self.peak_bytes = _peak_bytes()

    @contextmanager
    def lap(self, name: str) -> Iterator[None]:
        before = self.seconds
        with self:
            yield
        self.figures[name] = self.seconds - before


def _peak_bytes() -> int:
    if sys.platform != "linux":
        return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    # Linux's ru_maxrss starts at the parent's size.
    return 1024 * int(Path("/proc/self/status").read_text().partition("VmHWM:")[2].split()[0])
