"""The ways to get a `Database`."""

from __future__ import annotations

from typing import Any

from .bibliography import write_bibliography
from .database import Database
from .sources.choose import open_backend
from .sources.scratch import ScratchFolder
from .sources.sqlite import SQLite

DEMO_LABEL = "a generated bibliography"


def connect(source: Any) -> Database:
    """Open a database for reading.

    Parameters
    ----------
    source : str, path, dict or connection
        A PostgreSQL URL or key=value string; a MySQL or MariaDB URL; a SQLAlchemy engine or URL; a SQLite or DuckDB
        file; a CSV, JSON Lines or Parquet file, which is one table named by its stem; a workbook, in which each sheet
        is a table; a folder of those; a DuckDB connection; or a dict from table names to paths, patterns, lists of
        files, `csv` descriptions, pandas or Polars data frames, Arrow tables and dicts of columns.

    Returns
    -------
    Database
        The tables, from which `Database.project` and `Database.extract` make graphs.

    Raises
    ------
    SourceError
        If the server cannot be reached or the file does not exist.

    Examples
    --------
    >>> import graphgenpy as gg
    >>> db = gg.connect({"member": {"person": [1, 2, 3], "club": ["chess", "chess", "go"]}})
    >>> db.tables
    member(person, club)  % 3 rows
    """
    return Database(open_backend(source))


def demo(scale: float = 1.0) -> Database:
    """Connect to a generated bibliography in a temporary SQLite file. The same scale always gives the same rows.

    The tables are ``Author(id, name, field)``, ``Publication(id, title, conference_id)``,
    ``Conference(id, name, year)`` and ``AuthorPub(author_id, pub_id)``. At scale 1 there are 100,000 authors, and over
    100 million pairs of them have been at the same conference.

    Parameters
    ----------
    scale : float
        The size of the tables, as a multiple of the default. With 0.01 there are 1,000 authors.

    Returns
    -------
    Database
        The four tables.

    Examples
    --------
    >>> import graphgenpy as gg
    >>> gg.demo(0.01).tables["Author"].rows
    1000
    """
    folder = ScratchFolder()
    write_bibliography(folder.path / "demo.sqlite", scale)
    backend = SQLite(folder.path / "demo.sqlite", keep=folder)
    backend.label = DEMO_LABEL
    return Database(backend)
