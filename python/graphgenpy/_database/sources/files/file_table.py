"""A table in files, which is read when a query first needs it and again when its files change."""

from __future__ import annotations

import threading
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from ...._errors import SourceError, intercept_warnings
from ...._native import memory
from ..csv_options import CsvFile
from ..open_table import OpenTable
from ..scratch import ScratchFolder
from . import formats, parts, workbook
from .formats import Format
from .parquet import ParquetTable, open_file
from .parts import Part
from .spool import Reader, Spool

_BYTES_PER_BYTE = 12  # of a small file: its text, its cells as text, and those tidied and typed
_UNCOUNTED_BYTES = 40 << 20  # the allowance for buffers beyond any limit, which the engine is not using yet


class FileTable:
    def __init__(self, name: str, given: Any) -> None:
        items = given if isinstance(given, (list, tuple)) else [given]
        if not items:
            raise SourceError(f"the list of files for the table {name} is empty; check the pattern that made it")
        files = [item if isinstance(item, CsvFile) else CsvFile(Path(item).expanduser()) for item in items]
        self._name = name
        self._files = [
            replace(file, path=file.path.absolute(), _more_paths=tuple(path.absolute() for path in file._more_paths))
            for file in files
        ]
        self._lock = threading.Lock()
        self._version: object = None
        self._rows: Spool | ParquetTable | None = None
        self._current_version()

    def _current_version(self) -> list[tuple[Path, int, int]]:
        with intercept_warnings():
            paths = [part.file.path for part in parts.find(self._name, self._files)]
        return [(path, (status := path.stat()).st_mtime_ns, status.st_size) for path in paths]

    def open(self) -> OpenTable:
        """Return the table as it is now. Its temporary files outlast a job that began before a change."""
        with memory.locked(self._lock):
            version = self._current_version()
            if len(version) == 1 and version[0][0] == self._files[0].path and _is_parquet(version[0][0]):
                return open_file(version[0][0].resolve())
            if self._rows is None or version != self._version:
                self._rows = None
                self._rows = self._read()
                self._version = version
            return OpenTable(self._rows.relation, self._rows.plain)

    def _read(self) -> Spool | ParquetTable:
        found = parts.find(self._name, self._files)
        kinds = [formats.of_file(part.file.path) for part in found]
        if Format.WORKBOOK in kinds:
            scratch = ScratchFolder()
            for place, part in enumerate(found):
                if kinds[place] is Format.WORKBOOK:
                    found[place] = workbook.as_csv(self._name, part, scratch.path / f"{place}.csv")
                    kinds[place] = Format.CSV
        for part, kind in zip(found, kinds, strict=True):
            if kind is not kinds[0]:
                raise SourceError(
                    f"the parts of the table {self._name} must have one format, but {found[0].label} is "
                    f"{kinds[0].value} and {part.label} is {kind.value}. Name only one kind, as in 'folder/*.csv'."
                )
        if kinds[0] is Format.PARQUET:
            return ParquetTable(found)
        from .csv_table import CsvTable  # these bring in Arrow's functions, which are slow to import
        from .json_lines import JsonLinesTable

        reader: Reader = CsvTable(found) if kinds[0] is Format.CSV else JsonLinesTable(found)
        needed = min(reader.most_bytes, _BYTES_PER_BYTE * _text_bytes(found))
        with memory.allocating(needed - _UNCOUNTED_BYTES, f"reading {found[0].label}"):
            return Spool(reader, found[0].label)


def _is_parquet(path: Path) -> bool:
    return formats.of_file(path) is Format.PARQUET


def _text_bytes(found: Sequence[Part]) -> int:
    paths = [part.file.path for part in found]
    return sum(path.stat().st_size * (1 if formats.uncompressed(path) == path else 10) for path in paths)
