"""Converts the Arrow types that DuckDB would refuse or misread."""

from __future__ import annotations

from contextlib import suppress
from typing import Any

import pyarrow as pa

from .frame_column import REFUSALS, Column
from .frame_objects import from_objects

_KNOWN_EXTENSIONS = ("arrow.json", "arrow.bool8", "arrow.opaque", "arrow.uuid")


def readable(column: Column) -> Column:
    """Return a column with the same values, in a type that DuckDB reads and filters correctly."""
    values = column.values
    typ = values.type
    if isinstance(values, pa.Array):
        values = pa.chunked_array([values])
    if isinstance(typ, pa.BaseExtensionType) and typ.extension_name not in _KNOWN_EXTENSIONS:
        return readable(Column(pa.chunked_array([chunk.storage for chunk in values.chunks], typ.storage_type)))
    if pa.types.is_dictionary(typ) and typ.value_type not in (pa.string(), pa.large_string()):
        with suppress(*REFUSALS):
            return readable(Column(pa.chunked_array([c.dictionary_decode() for c in values.chunks], typ.value_type)))
        return readable(from_objects(values.to_pylist()))
    if getattr(typ, "unit", "") == "ns" and not pa.types.is_time(typ):
        return _in_microseconds(values)
    if (wanted := _wanted(typ)) == typ:
        return column
    with suppress(*REFUSALS):
        return column._replace(values=values.cast(wanted))
    converted = from_objects(values.to_pylist())
    if _wanted(converted.values.type) == converted.values.type:
        return converted
    return from_objects(None if value is None else str(value) for value in values.to_pylist())


def _in_microseconds(values: Any) -> Column:
    """Times keep their nanoseconds only if they have any, since DuckDB does less with that unit."""
    is_duration = pa.types.is_duration(values.type)
    coarser = pa.duration("us") if is_duration else pa.timestamp("us", values.type.tz)
    with suppress(pa.ArrowInvalid):
        return Column(values.cast(coarser))
    if not is_duration and not _duckdb_is_version_1():
        return Column(values)
    if not is_duration and values.type.tz is None:  # version 1 filters an Arrow column by bounds cut to microseconds
        return Column(values.cast(pa.string()), "TIMESTAMP_NS")
    cut = values.cast(coarser, safe=False)
    if len(cut.unique()) == len(values.unique()):
        return Column(cut)
    return Column(cut, doubt="is read to the microsecond, which makes some of its values equal. Pass it as integers.")


def _duckdb_is_version_1() -> bool:
    import duckdb

    return duckdb.__version__.startswith("1.")


def _wanted(typ: Any) -> Any:
    """Return the nearest type that DuckDB takes. Version 1 cannot filter a table that has views of strings."""
    if pa.types.is_float16(typ):
        return pa.float32()
    if typ == pa.string_view():
        return pa.large_string()
    if typ == pa.binary_view():
        return pa.large_binary()
    if pa.types.is_decimal(typ):
        digits = max(typ.precision, typ.precision - typ.scale, typ.scale)
        return pa.decimal128(min(digits, 38), min(max(typ.scale, 0), 38))
    if pa.types.is_run_end_encoded(typ):
        return _wanted(typ.value_type)
    if isinstance(typ, pa.BaseExtensionType):
        return typ if _wanted(typ.storage_type) == typ.storage_type else _wanted(typ.storage_type)
    if pa.types.is_dictionary(typ):
        return typ if _wanted(typ.value_type) == typ.value_type else _wanted(typ.value_type)
    return _wanted_nested(typ)


def _wanted_nested(typ: Any) -> Any:
    fields = [typ.field(i) for i in range(typ.num_fields)]
    wanted = [field.with_type(_wanted(field.type)) for field in fields]
    if pa.types.is_struct(typ):
        return pa.struct(wanted) if fields else pa.large_string()
    if pa.types.is_union(typ):
        return pa.null()  # no cast gives this, so the values are read one by one
    if wanted == fields:
        return typ
    if pa.types.is_map(typ):
        return pa.map_(_wanted(typ.key_type), _wanted(typ.item_type))
    return pa.large_list(wanted[0])
