"""Prints a benchmark's tables, and saves them as Markdown and JSON."""

import argparse
import json
import platform
import sys
from collections.abc import Iterable, Sequence
from importlib import metadata
from pathlib import Path

from .paths import BUILD


def show_seconds(seconds: float) -> str:
    return f"{seconds * 1000:.3g} ms" if seconds < 0.1 else f"{seconds:.{2 if seconds < 10 else 1}f} s"


def show_bytes(size: float) -> str:
    return f"{size / 1e9:.1f} GB" if size >= 1e9 else f"{size / 1e6:.{1 if size < 1e7 else 0}f} MB"


class Report:
    """Goes to build/results/NAME.md and NAME.json after each table, so a run that is stopped keeps what it had."""

    def __init__(self, name: str, options: argparse.Namespace, packages: Iterable[str] = ()) -> None:
        self.path = BUILD / "results" / f"{name}.md"
        self.path.parent.mkdir(parents=True, exist_ok=True)
        versions = {package: _version(package) for package in ("graphgenpy", *packages)}
        self._data = {"machine": _machine(), "versions": versions, "options": vars(options), "tables": {}}
        self._blocks: list[str] = []
        self.text(
            f"{self._data['machine']}. {', '.join(f'{name} {version}' for name, version in versions.items())}. "
            f"Scale {options.scale:g}, seed {options.seed}, {'text' if options.text_ids else 'integer'} ids, "
            f"{options.threads} threads, at most {options.time_limit:g} s and {options.memory_cap:g} GB a job. "
            f"Runs of each short job: {options.repeats}."
        )

    def table(self, title: str, header: Sequence[str], rows: Iterable[Sequence[object]], note: str = "") -> None:
        """Add a table. A cell is shown by `str`; a `Measurement` keeps its numbers in the JSON."""
        rows = list(rows)
        self._data["tables"][title] = [dict(zip(header, row, strict=True)) for row in rows]
        lines = [header, ["---"] * len(header), *rows]
        table = "\n".join(f"| {' | '.join(map(str, line))} |" for line in lines)
        self.text("\n\n".join(filter(None, [f"## {title}", table, note])))

    def picture(self, caption: str, part: str = "") -> Path:
        """Add a picture, and return the path of the SVG file to draw it in. A report with several names each."""
        name = "-".join(filter(None, [self.path.stem, part])) + ".svg"
        self.text(f"![{caption}]({name})")
        return self.path.with_name(name)

    def text(self, markdown: str) -> None:
        print(markdown, end="\n\n", flush=True)
        self._blocks.append(markdown)
        self.path.write_text("\n\n".join(self._blocks) + "\n")
        self.path.with_suffix(".json").write_text(json.dumps(self._data, indent=1, default=_as_json) + "\n")

    @staticmethod
    def progress(message: str) -> None:
        """Say what has just been measured, on standard error."""
        print(f"  {message}", file=sys.stderr, flush=True)


def _as_json(cell: object) -> object:
    return cell.as_json() if hasattr(cell, "as_json") else str(cell)


def _version(package: str) -> str:
    try:
        return metadata.version(package)
    except metadata.PackageNotFoundError:
        return "(not installed)"


def _machine() -> str:
    import psutil

    processor, cpuinfo = platform.machine(), Path("/proc/cpuinfo")
    if cpuinfo.exists() and (model := cpuinfo.read_text().partition("model name")[2]):
        processor = model.splitlines()[0].lstrip("\t :")
    memory = show_bytes(psutil.virtual_memory().total)
    return f"{processor}, {psutil.cpu_count()} cores, {memory}, {platform.system()}, Python {platform.python_version()}"
