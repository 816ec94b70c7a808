"""The web explorer: a local page over one database, which it only reads.

The page's requests go in, and JSON comes out. The page is in static/, and draws with vis-network, which is served from
the pyvis package.

- An *action* is one thing that the page can ask for, such as a plan or a node's details. `session` holds them.
- A *job* is one run of an action, on a thread of its own so that it can be cancelled. `jobs` runs them.
- A *view* is a graph that the page has extracted or thinned, with what the page shows of it.
- A *score* is a node's degree, PageRank or community.
- A *column* is a value per node: its name, its id, a score or a property. `style` colours and sizes by columns, and
  `listing` sorts by them.

`server` guards the routes, `downloads` writes the files, and `script` writes the Python that repeats what is on screen.
"""

from __future__ import annotations

import importlib.util
import threading
import webbrowser
from contextlib import ExitStack, closing, suppress
from typing import Any

from .._database import Database, connect
from .script import source_expression


def serve(source: Any, *, host: str = "127.0.0.1", port: int = 0, open_browser: bool = True) -> None:
    """Print the explorer's address, and serve it until Ctrl-C. `source` is a `Database`, or what `connect` takes."""
    for package in ("flask", "pyvis"):
        if importlib.util.find_spec(package) is None:
            raise ModuleNotFoundError(f"the explorer needs {package}: pip install 'graphgenpy[explorer]'", name=package)
    from .server import Server
    from .session import Session

    with ExitStack() as stack:
        db = source if isinstance(source, Database) else stack.enter_context(connect(source))
        server = stack.enter_context(closing(Server(Session(db, source_expression(source, db)), host, port)))
        print(f"Exploring {db._backend.label} at\n\n    {server.url}\n\nPress Ctrl-C to stop.", flush=True)
        if open_browser:  # a text-mode browser would block, before anything is served
            threading.Thread(target=webbrowser.open, args=(server.url,), daemon=True).start()
        with suppress(KeyboardInterrupt):
            server.run()
