"""Declare the graph hidden in your tables, keep it condensed, and analyse it in that form."""

from ._database import *  # noqa: F403
from ._errors import (
    ConvergenceError,
    FileError,
    FormatError,
    GraphGenError,
    GraphGenWarning,
    MemoryLimitError,
    NodeNotFound,
    NoPathError,
    PluginError,
    QueryError,
    SourceError,
)
from ._files import *  # noqa: F403
from ._generator import *  # noqa: F403
from ._graph import Graph, Stats
from ._programs import *  # noqa: F403
from ._queries import *  # noqa: F403
from ._values import NodeValues
