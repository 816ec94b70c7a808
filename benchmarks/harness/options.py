"""The options that every benchmark takes."""

import argparse
import os

from .jobs import Limits
from .workloads import Workload

_FULL = {"scale": 1.0, "time_limit": 60.0, "repeats": 3}
_QUICK = {"scale": 0.1, "time_limit": 8.0, "repeats": 1}


class Options(argparse.Namespace):
    """The parsed command line, with whatever a benchmark added to the parser."""

    @staticmethod
    def parser(description: str) -> argparse.ArgumentParser:
        parser = argparse.ArgumentParser(
            description=description,
            epilog="The environment variable GOMAXPROCS sets the threads of every job. The default is all cores.",
            formatter_class=argparse.RawDescriptionHelpFormatter,
        )
        add = parser.add_argument
        add("--quick", action="store_true", help="a tenth of the size, a time limit of 8 s and no repeats")
        add("--scale", type=_positive, help="multiplies the size of the data (default: 1)")
        add("--seed", type=int, default=1, help="of the generated data (default: 1)")
        add("--text-ids", action="store_true", help="make every key text instead of an integer")
        add("--repeats", type=int, help="runs of each short job, of which the median counts (default: 3)")
        add("--time-limit", type=_positive, metavar="SECONDS", help="of each job (default: 60)")
        add("--memory-cap", type=_positive, metavar="GB", help="of each job (default: 70%% of what is free, up to 16)")
        return parser

    @classmethod
    def parse(cls, parser: argparse.ArgumentParser, argv: list[str] | None = None) -> "Options":
        import psutil

        options = parser.parse_args(argv, cls())
        for name, default in (_QUICK if options.quick else _FULL).items():
            if getattr(options, name) is None:
                setattr(options, name, default)
        options.memory_cap = options.memory_cap or round(min(0.7 * psutil.virtual_memory().available / 1e9, 16), 1)
        options.threads = int(os.environ.get("GOMAXPROCS") or _cores())
        return options

    @property
    def limits(self) -> Limits:
        return Limits(self.time_limit, int(self.memory_cap * 1e9), self.threads, self.repeats)

    def workload(self, name: str, scale: float = 1.0) -> Workload:
        """Return a workload at `scale` times the size that the command line asks for."""
        return Workload(name, self.scale * scale, self.seed, self.text_ids)


def _positive(text: str) -> float:
    if not float(text) > 0:
        raise argparse.ArgumentTypeError(f"must be more than 0, not {text}")
    return float(text)


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
