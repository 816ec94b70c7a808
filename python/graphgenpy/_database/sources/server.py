"""A database server, which the native library reads. The library picks the driver by the address."""

from __future__ import annotations

import os
import re
from contextlib import AbstractContextManager, nullcontext

from ..._native import bridge
from .backend import Backend, Session
from .passwords import without_passwords

_URL = re.compile(r"(?!sqlite|duckdb)[\w+]+://")
_SETTINGS = re.compile(r"(?:^|\s)(?:host|hostaddr|port|dbname|user|password|service|passfile|sslmode)\s*=")


def is_address(text: str) -> bool:
    """Return whether text is a URL or a key=value string, and not the name of a file."""
    return bool(_URL.match(text) or _SETTINGS.search(text))


class Server(Backend):
    def __init__(self, address: str) -> None:
        variables = {name: value for name, value in os.environ.items() if name.startswith(("PG", "MYSQL_PWD"))}
        connection = bridge.call("connect", {"address": address, "variables": variables})
        self._handle = connection["handle"]
        self.dialect = connection["dialect"]
        self.label = connection["label"]
        self.address = without_passwords(address)
        self.variables = sorted(variables)  # the names of those that the environment gave

    def session(self) -> AbstractContextManager[Session]:
        return nullcontext(Session({"handle": self._handle}, {}))

    def close(self) -> None:
        self._handle.close()
