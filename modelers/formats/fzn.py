"""FlatZinc, which MiniZinc writes for its solvers."""

from __future__ import annotations

from ...core.runtime.collector import no_collection
from ...core.runtime.switches import Switches
from ..data.files import as_text
from ..flatzinc.items import Items
from ..flatzinc.rebuilding import Rebuilding
from ..problem import Problem


def read(text: bytes, format: str, switches: Switches) -> Problem:
    with no_collection():
        return Rebuilding(Items(as_text(text), switches)).run()
