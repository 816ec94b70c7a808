"""The API of the original graphgenpy, for scripts that were written against it."""
# ruff: noqa: N802

from __future__ import annotations

import os

from ._database import connect
from ._graph.files import VARIANT_EXTENSIONS


def _is_port(value: object) -> bool:
    return str(value).isdigit()


class GraphGenerator:
    """Extracts a graph and writes it to a file. New code should use `connect`.

    With only `dbname`, and a file of that name, the database is that file. Otherwise it is PostgreSQL. A port number in
    second place means the order of the earliest releases: host, port, dbname, username, password.

    Parameters
    ----------
    dbname : str or path
        The name of a PostgreSQL database, or a file that `connect` opens, such as one of SQLite.
    host : str, optional
        The server's name or address. A setting that is left out has PostgreSQL's default.
    port : str or int, optional
        The server's port.
    username : str, optional
        The user to connect as.
    password : str, optional
        That user's password.

    Attributes
    ----------
    dbname, host, port, username, password
        The settings, which can be changed between calls.
    GML, GraphSON, GRAPHML : str
        The formats for `generateGraph`.
    GRAPHSON_LINES, GML_POSITIONS : str
        The variants of two formats that `Graph.write` describes.
    """

    GML = "gml"
    GraphSON = "json"
    GRAPHML = "graphml"
    GRAPHSON_LINES = "graphson-lines"
    GML_POSITIONS = "gml-positions"

    def __init__(
        self,
        dbname: str | os.PathLike[str],
        host: str | int | None = None,
        port: str | int | None = None,
        username: str | None = None,
        password: str | None = None,
    ) -> None:
        if _is_port(host) and not _is_port(port):
            dbname, host, port = str(port), os.fspath(dbname), host
        self.dbname = dbname
        self.host = host
        self.port = port
        self.username = username
        self.password = password

    def _source(self) -> str:
        name = os.fspath(self.dbname)
        settings = {"host": self.host, "port": self.port, "user": self.username, "password": self.password}
        if not any(settings.values()) and (os.path.exists(name) or os.path.splitext(name)[1]):
            return name
        escapes = str.maketrans({"\\": "\\\\", "'": "\\'"})
        given = {key: str(value) for key, value in {"dbname": name, **settings}.items() if value}
        return " ".join(f"{key}='{value.translate(escapes)}'" for key, value in given.items())

    def generateGraph(
        self, extractionQuery: str, filename: str | os.PathLike[str], serialization_format: str = GML
    ) -> str:
        """Extract a graph, and write it to a file.

        Parameters
        ----------
        extractionQuery : str
            The ``Nodes`` and ``Edges`` rules.
        filename : str or path
            The file to write, without its extension.
        serialization_format : str
            One of the class's formats, such as ``GraphGenerator.GRAPHML``.

        Returns
        -------
        str
            The name of the file, which is `filename` and the format's extension.
        """
        variant = serialization_format if serialization_format in VARIANT_EXTENSIONS else None
        path = f"{os.fspath(filename)}.{VARIANT_EXTENSIONS.get(serialization_format, serialization_format)}"
        with connect(self._source()) as db, db.extract(extractionQuery) as graph:
            graph.write(path, variant)
        return path

    def displayConfig(self) -> None:
        """Print the settings, with the password hidden."""
        print(f"DBName: {os.fspath(self.dbname)}\nHost: {self.host}\nPort: {self.port}\nUsername: {self.username}")
        print(f"Password: {'********' if self.password else None}")
