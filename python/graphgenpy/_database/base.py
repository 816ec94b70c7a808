"""What the parts of `Database` share: the backend, the catalog, and the way to start an operation."""

from __future__ import annotations

from collections.abc import Generator, Mapping
from contextlib import ExitStack, nullcontext
from typing import Any

from .._native import bridge, fork, library, memory
from .._native.wire import as_list
from .catalog import Table, Tables
from .sources.backend import Backend


class _OwnExitStack(ExitStack):
    """An `ExitStack` that a forked child leaves alone. An unfinished `extract_each` holds its session in one."""

    def __enter__(self) -> _OwnExitStack:
        return fork.leave_to_parent(self)

    def __exit__(self, *failure: Any) -> bool:
        return not fork.lost_engine() and bool(super().__exit__(*failure))


class DatabaseBase:
    """The base of `Database` and of its parts."""

    def __init__(self, backend: Backend) -> None:
        self._backend = fork.leave_to_parent(backend)
        self._closed = False

    def _check_open(self) -> None:
        if self._closed:
            raise ValueError("the database is closed; connect again")
        library.ensure_usable()

    def _answers_at_once(self) -> bool:
        return not self._closed and not fork.lost_engine() and self._backend.answers_at_once()

    def _stream(
        self,
        operation: str,
        args: Mapping[str, object] | None = None,
        *,
        memory_limit: int | str | None = None,
        progress: bool | None = None,
    ) -> Generator[Any, None, Any]:
        """Run an operation that was registered with `onSource`, as `bridge.stream` does."""
        self._check_open()
        with _OwnExitStack() as stack:
            with memory.budget(memory_limit) if memory_limit else nullcontext():  # a session reads its limit
                source, handlers = stack.enter_context(self._backend.session())
            request = {"source": source, "args": args or {}}
            return (
                yield from bridge.stream(
                    operation, request, memory_limit=memory_limit, progress=progress, handlers=handlers
                )
            )

    def _call(
        self,
        operation: str,
        args: Mapping[str, object] | None = None,
        *,
        memory_limit: int | str | None = None,
        progress: bool | None = None,
    ) -> Any:
        return bridge.result(self._stream(operation, args, memory_limit=memory_limit, progress=progress))

    def _sql(self, *statements: str) -> list[list[tuple[Any, ...]]]:
        """Return the rows of each read-only statement, all from one snapshot."""
        results = self._call("sql", {"statements": statements})
        return [list(zip(*map(as_list, columns or ()), strict=True)) for columns in results]

    @property
    def tables(self) -> Mapping[str, Table]:
        """The tables and views as they are now, as a mapping from each name to a `Table`. Print it to list them."""
        return Tables(self._call)
