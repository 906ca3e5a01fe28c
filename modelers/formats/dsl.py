"""Models in the language."""

from __future__ import annotations

from typing import Any

from ...core.switches import Switches
from ..data.sources import gather
from ..files import as_text
from ..language.grounder import ground
from ..problem import Problem


def read(text: bytes, file: str, switches: Switches, data: Any) -> Problem:
    return ground(as_text(text), file, gather(data, switches), switches)
