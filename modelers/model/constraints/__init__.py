"""The global constraints, one to a file. A record with a `signature` is a function of the language."""

from __future__ import annotations

import os
from importlib import import_module
from typing import Any


def records() -> list[Any]:
    """They are found in this folder, so that no table has to list them."""
    files = sorted(name for folder in __path__ for name in os.listdir(folder) if name.endswith(".py"))
    modules = [import_module(f"{__name__}.{name[:-3]}") for name in files if name != "__init__.py"]
    return [
        record
        for module in modules
        for record in vars(module).values()
        if isinstance(record, type) and record.__module__ == module.__name__ and hasattr(record, "signature")
    ]
