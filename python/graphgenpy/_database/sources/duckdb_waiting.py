"""Waits for DuckDB in a way that hears Ctrl-C."""

from __future__ import annotations

from collections.abc import Callable
from concurrent.futures import Future, wait
from threading import Thread
from typing import Any, TypeVar

_Result = TypeVar("_Result")


def wait_for(connection: Any, work: Callable[[], _Result], *, patient: bool = False) -> _Result:
    """Return what some work on a connection returns. Once this function has ended, so has the work.

    DuckDB hears no signal while it makes Arrow batches, so it works on another thread while this one waits. Ctrl-C
    interrupts the work, which aborts the connection's transaction. If `patient`, only a second Ctrl-C does that.
    """
    # An executor would not do: if Ctrl-C comes while it starts its thread, the work runs and its future is lost.
    future: Future[_Result] = Future()

    def run() -> None:
        if future.set_running_or_notify_cancel():
            try:
                future.set_result(work())
            except BaseException as error:
                future.set_exception(error)

    try:
        Thread(target=run).start()
        return future.result()
    except KeyboardInterrupt:
        if patient and not future.cancel():
            wait([future])
        raise
    finally:
        future.cancel()
        while not future.done():
            connection.interrupt()
            wait([future], 0.01)


def rows_of(connection: Any, sql: str, *, patient: bool = False) -> list[Any]:
    """Return the rows of a query. Unlike `execute`, `sql` leaves the connection's `description` as it is."""
    return wait_for(connection, lambda: list(connection.sql(sql).fetchall()), patient=patient)
