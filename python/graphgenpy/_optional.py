"""Imports of the packages that only some features need."""

from __future__ import annotations

import importlib
from typing import Any


def require(module: str, feature: str) -> Any:
    """Import a module, or say which package `feature` needs."""
    try:
        return importlib.import_module(module)
    except ModuleNotFoundError as error:
        package = module.partition(".")[0]
        if error.name != package:
            raise
        message = f"{feature} needs {package}: pip install {package.replace('_', '-')}"
        raise ModuleNotFoundError(message, name=package) from None
