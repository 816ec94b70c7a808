"""What a `Database` needs of its source."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Mapping
from contextlib import AbstractContextManager
from enum import IntEnum
from typing import NamedTuple

from .._bridge import Handlers


class Kind(IntEnum):
    """The kinds of value, numbered as in core/graph."""

    NULL = 0
    BOOLEAN = 1
    INTEGER = 2
    FLOAT = 3
    DATE = 4
    TIMESTAMP = 5
    INSTANT = 6
    DECIMAL = 7
    TEXT = 8
    UUID = 9
    BINARY = 10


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

    def close(self) -> None:  # noqa: B027 (most hold nothing between jobs)
        """Let go of what is kept between jobs."""


def quote(name: str) -> str:
    """Return a name as SQL."""
    return '"' + name.replace('"', '""') + '"'
