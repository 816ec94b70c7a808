"""Turns the failures of DuckDB, Arrow and the file system into GraphGen's errors."""

from __future__ import annotations

import re
import sys
from collections.abc import Iterator
from contextlib import contextmanager

from ..._errors import MemoryLimitError, SourceError
from ..._native import memory

_RAISED = "GraphGen: "  # Go's convention.Raised, which starts an error that the planner's own SQL raises


@contextmanager
def reading(label: str, advice: str = "") -> Iterator[None]:
    """Explain what goes wrong while a source is read. `advice` ends the message of a conversion that fails."""
    try:
        yield
    except _with_duckdb("OutOfMemoryException", MemoryError) as error:
        cause = str(error).partition("\n")[0]
        limit = memory.current_limit()
        remedy = "narrow the query, or raise memory_limit" if limit else "narrow the query"
        raise MemoryLimitError(f"reading {label} ran out of memory; {remedy}. {cause}", limit, limit) from None
    except _with_duckdb("Error", OSError, RuntimeError) as error:
        underlying = error.__cause__ or error.__context__
        if isinstance(underlying, KeyboardInterrupt) or "Query interrupted" in str(error):
            raise KeyboardInterrupt from None
        without_sql = re.split(r"\n+LINE \d+: ", str(error))[0]
        if _RAISED in without_sql:
            raise SourceError(without_sql.partition(_RAISED)[2]) from None
        if "Conversion Error: " in without_sql:  # the SQL is ours, and says nothing to the user
            raise SourceError(f"cannot read {label}: {without_sql.replace('Conversion Error: ', '')}{advice}") from None
        raise SourceError(f"cannot read {label}: {error}") from None


@contextmanager
def opening_a_table() -> Iterator[None]:
    """Replace the budget's advice, which is about graphs, since there is no graph yet."""
    try:
        yield
    except MemoryLimitError as error:
        refusal, found, advice = str(error).rpartition(" Keep the graph condensed")
        if not found:
            raise
        remedy = advice.rpartition(", or ")[2]
        message = f"{refusal} Save the table as Parquet, which is streamed, or {remedy}"
        raise MemoryLimitError(message, error.needed, error.allowed) from None


def _with_duckdb(name: str, *others: type[Exception]) -> tuple[type[Exception], ...]:
    """Return some exceptions and one of DuckDB's, unless DuckDB has not been imported and so has raised nothing."""
    exception = getattr(sys.modules.get("duckdb"), name, None)
    return (exception, *others) if exception else others
