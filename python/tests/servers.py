"""Starts a throwaway PostgreSQL or MariaDB on loopback."""

import subprocess
from contextlib import contextmanager

import pytest
from checkout import ROOT


@contextmanager
def running_server(*settings):
    """Give the URL of a server's first database. The server stops when its standard input closes."""
    command = ["go", "run", "./internal/testserver/serve", *settings]
    with subprocess.Popen(command, cwd=ROOT, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as server:
        url = server.stdout.readline().strip()
        assert url, "the server did not start"
        if url == "missing":
            pytest.skip("MariaDB is not installed; on Debian it is the package mariadb-server")
        yield url
