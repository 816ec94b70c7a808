"""WASM plugins: reading one from its file, and starting a new one."""

from __future__ import annotations

import os
from pathlib import Path

from .._errors import PluginError
from .._native import bridge
from .._native.library import BUILT_FILES

_BUNDLED = BUILT_FILES / "plugins"
_MOST_BYTES = 32 << 20


class Plugin:
    """An algorithm that is compiled to WebAssembly, which `Graph.run` runs in a sandbox.

    Parameters
    ----------
    path : str or path
        A ``.wasm`` file, or the name of a bundled example: ``"pagerank"`` or ``"label_propagation"``.

    Attributes
    ----------
    path : pathlib.Path
        The file that was read.

    Raises
    ------
    PluginError
        If the file cannot be read.
    """

    def __init__(self, path: str | os.PathLike[str]) -> None:
        bundled = {file.stem: file for file in sorted(_BUNDLED.glob("*.wasm"))}
        self.path = bundled[path] if isinstance(path, str) and path in bundled else Path(path).expanduser()
        try:
            with self.path.open("rb") as file:
                self._module = file.read(_MOST_BYTES + 1)  # enough for the host to refuse it
        except OSError as error:
            raise PluginError(
                f"cannot read {path}: {error.strerror}. The bundled plugins are {', '.join(bundled)}"
            ) from None

    def __repr__(self) -> str:
        return f"Plugin({str(self.path)!r})"


def new_plugin(folder: Path, language: str) -> str:
    """Make a folder with an SDK and an example, and return the command that builds it."""
    files, command = bridge.call("plugin_starter", {"language": language})
    if folder.exists():
        raise FileExistsError(f"{folder} exists already; choose another name")
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text, encoding="utf-8")
    return str(command)
