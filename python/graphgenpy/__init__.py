"""Declare the graph hidden in your tables, keep it condensed, and analyse it in that form."""

from ._catalog import ForeignKey, Table
from ._database import Database, connect, demo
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
from ._files import load
from ._generator import GraphGenerator
from ._graph import Graph, Stats
from ._plan import Join, Plan
from ._programs import Plugin, ProgramResult
from ._sources.csv_options import csv
from ._suggest import Suggestion
from ._values import NodeValues
from ._vertex_program import Superstep, VertexProgram

__all__ = [
    "ConvergenceError",
    "Database",
    "FileError",
    "ForeignKey",
    "FormatError",
    "Graph",
    "GraphGenError",
    "GraphGenWarning",
    "GraphGenerator",
    "Join",
    "MemoryLimitError",
    "NoPathError",
    "NodeNotFound",
    "NodeValues",
    "Plan",
    "Plugin",
    "PluginError",
    "ProgramResult",
    "QueryError",
    "SourceError",
    "Stats",
    "Suggestion",
    "Superstep",
    "Table",
    "VertexProgram",
    "connect",
    "csv",
    "demo",
    "load",
]
