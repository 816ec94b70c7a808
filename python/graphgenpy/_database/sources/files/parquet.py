"""Makes one table of Parquet parts, which are streamed and never held."""

from __future__ import annotations

import glob
from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import pyarrow as pa

from ...._errors import SourceError, warn
from ..backend import literal, quote
from ..open_table import OpenTable
from .parquet_columns import parquet_columns
from .parts import Part, merge_columns

_PARTITION_TYPES = {"integer": "BIGINT", "date": "DATE", "timestamp": "TIMESTAMP"}
_EXACT_IN_A_FLOAT = 2**53


def open_file(path: Path) -> OpenTable:
    """Return the table of a single file. If it lies in a folder named ``column=value``, DuckDB gives it that column."""
    plain = None if "=" in str(path) else parquet_columns([path])
    return OpenTable(lambda connection: connection.read_parquet(glob.escape(str(path))), plain)


class ParquetTable:
    """The parts' columns are matched by name, and the partitions follow them."""

    def __init__(self, parts: Sequence[Part]) -> None:
        _check_not_versioned(parts[0].file.path)
        schemas = {place: schema for place, schema in enumerate(map(_schema, parts)) if schema is not None}
        if not schemas:
            raise SourceError(f"{parts[0].label} is empty")
        paths = [parts[place].file.path for place in schemas]
        distinct = {schema.to_string(): (parts[place], schema) for place, schema in reversed(schemas.items())}
        variants = [variant for _, variant in sorted(distinct.items(), key=lambda item: item[1][0].label)]
        names = merge_columns({part.label: _data_columns(schema) for part, schema in variants})
        self._scan = _scan(paths, by_name=len(variants) > 1)
        self._label = parts[0].label
        self._unchecked = _mixed_numbers(variants)
        keys = [key for key in parts[0].partition if key.lower() not in map(str.lower, names)]
        columns = [_partition_column(key, [parts[place].partition[key] for place in schemas]) for key in keys]
        self._sql = f"SELECT {', '.join(['*', *columns])} FROM {self._scan}"
        self.plain = parquet_columns(paths, complete=not keys) if len(variants) == 1 else None

    def relation(self, connection: Any) -> Any:
        """Return what a DuckDB connection can register."""
        for name in self._unchecked:
            self._check_exact(connection, name)
        self._unchecked = []
        return connection.sql(self._sql)

    def _check_exact(self, connection: Any, name: str) -> None:
        column = quote(name)
        large = f"SELECT 1 FROM {self._scan} WHERE isfinite({column}) AND abs({column}) >= {_EXACT_IN_A_FLOAT} LIMIT 1"
        if connection.execute(large).fetchall():
            raise SourceError(
                f"the column {name!r} is an integer in some parts beside {self._label} and a float in others, and its "
                "values are too large for a float to keep apart. Write the parts with one type."
            )


def _literal(text: str | None) -> str:
    return "NULL" if text is None else literal(text).replace("\0", "' || chr(0) || '")


def _scan(paths: Sequence[Path], *, by_name: bool) -> str:
    files = ", ".join(_literal(glob.escape(str(path))) for path in paths)
    return f"read_parquet([{files}], hive_partitioning = false, union_by_name = {by_name})"


def _partition_column(name: str, values: list[str | None]) -> str:
    """Return SQL for the column that has one value for each file."""
    from .column_types import ColumnType

    column_type = ColumnType(tuple(_PARTITION_TYPES))
    column_type.convert(pa.array(values, pa.string()))
    sql_type = _PARTITION_TYPES.get(column_type.kind, "VARCHAR")
    return f"([{', '.join(map(_literal, values))}]::{sql_type}[])[file_index::BIGINT + 1] AS {quote(name)}"


def _schema(part: Part) -> Any:
    """Return None for a file of no bytes, which some writers leave for a task that had no rows."""
    import pyarrow.parquet as pq

    if part.file.path.stat().st_size == 0:
        warn(f"{part.label} has no bytes, so it was left out. If it should have rows, write or copy it again.")
        return None
    try:
        return pq.read_schema(part.file.path).remove_metadata()
    except (pa.ArrowException, OSError) as error:
        raise SourceError(f"cannot read {part.label} as Parquet: {error} Write it again, or remove it.") from None


def _data_columns(schema: Any) -> list[str]:
    """pandas stores its unnamed index in the parts where that is not a plain range."""
    return [name for name in schema.names if not name.startswith("__index_level_")]


def _family(kind: Any) -> str:
    """Types of one family have a common type that holds them all."""
    types = pa.types
    if types.is_dictionary(kind):
        return _family(kind.value_type)
    if types.is_list(kind) or types.is_large_list(kind) or types.is_fixed_size_list(kind):
        return f"list of {_family(kind.value_type)}"
    if types.is_timestamp(kind) or types.is_date(kind):
        return "timestamp with a time zone" if getattr(kind, "tz", None) else "date or timestamp"
    tests = {
        "integer": (types.is_integer, types.is_decimal),
        "float": (types.is_floating,),
        "text": (types.is_string, types.is_large_string, types.is_string_view),
        "binary": (types.is_binary, types.is_large_binary),
        "struct": (types.is_struct,),
    }
    return next((family for family, its in tests.items() if any(test(kind) for test in its)), str(kind))


def _mixed_numbers(variants: Sequence[tuple[Part, Any]]) -> list[str]:
    """Return the columns that are integers in some parts and floats in others. Report any other disagreement."""
    families: defaultdict[str, dict[str, str]] = defaultdict(dict)
    for part, schema in variants:
        for column in schema:
            if not (family := _family(column.type)).endswith("null") and not column.name.startswith("__index_level_"):
                families[column.name.lower()].setdefault(family, part.label)
    numbers = []
    for name, found in families.items():
        where = " and ".join(f"{family} in {label}" for family, label in found.items())
        if found.keys() == {"integer", "float"}:
            numbers.append(name)
        elif found.keys() == {"integer", "text"}:
            warn(
                f"the column {name!r} is {where}, so it was read as text. To avoid that, write the parts with one type."
            )
        elif len(found) > 1:
            raise SourceError(f"the column {name!r} is {where}. Write the parts with one type.")
    return numbers


def _check_not_versioned(part: Path) -> None:
    """Delta Lake, Hudi and Iceberg keep the files of deleted rows, and only their logs say which those are."""
    folder = next(parent for parent in part.parents if "=" not in parent.name or parent == parent.parent)
    log = list((folder / "_delta_log").glob("*.json"))
    rewritten = (folder / "_delta_log/_last_checkpoint").exists() or any(b'"remove":' in p.read_bytes() for p in log)
    iceberg = folder.name == "data" and any((folder.parent / "metadata").glob("*.metadata.json"))
    if rewritten or iceberg or (folder / ".hoodie").exists():
        warn(
            f"{folder} belongs to a Delta Lake, Hudi or Iceberg table. All its files were read, so rows that were "
            "deleted or replaced may be among them. Export the table as plain Parquet, or pass it as a data frame."
        )
