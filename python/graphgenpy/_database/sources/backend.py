"""What a `Database` needs of its source."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Mapping
from contextlib import AbstractContextManager
from typing import Any, NamedTuple

from ..._native.bridge import Handlers


class Session(NamedTuple):
    """How one job reaches the source."""

    source: Mapping[str, object]  # a `sourceSpec`
    handlers: Handlers


class Backend(ABC):
    dialect: str
    label: str  # for people; it never holds a password

    @abstractmethod
    def session(self) -> AbstractContextManager[Session]:
        """Open whatever one job needs."""

    def answers_at_once(self) -> bool:
        """Return whether a job would start now, without waiting for a lock or a network, or disturbing the user's work.

        Only then is the source read for what nobody has asked for. A server may be gone, or locked by this program.
        """
        return False

    def close(self) -> None:  # noqa: B027 (most hold nothing between jobs)
        """Let go of what is kept between jobs."""

    def __getstate__(self) -> dict[str, Any]:
        raise TypeError(
            "a Database cannot be pickled or copied. Call gg.connect in each worker, or send it a Graph, and start "
            "workers with the 'spawn' method: multiprocessing.get_context('spawn')"
        )


def quote(name: str) -> str:
    """Return a name as SQL."""
    return '"' + name.replace('"', '""') + '"'


def literal(text: str) -> str:
    """Return a text as SQL."""
    return "'" + text.replace("'", "''") + "'"
